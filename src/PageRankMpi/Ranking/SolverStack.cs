using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Orderings;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>
/// Puts a method under the transformations that the options call for: the split of u from v, then lumping, then
/// reordering.
/// </summary>
/// <param name="hasRoom">Whether there is memory for the method at its best. If not, the plainest form runs.</param>
internal sealed class SolverStack(RankOptions options, Backend backend, ConvergenceMonitor monitor, bool hasRoom)
{
    private const int StepsWorthRenumbering = 20;

    private readonly OrderStep[] _order = options.Order ?? Methods.DefaultOrder(options.Settings);
    private readonly Method _method = MethodFor(options, hasRoom, monitor);
    private ISolver? _innermost;
    private Arrangement? _arrangement;

    /// <summary>What was built, in words.</summary>
    public string Plan
    {
        get
        {
            List<string> parts = [_innermost?.Description ?? _method.Name];
            if (_arrangement is Arrangement.CacheBlocks)
                parts.Add("links in cache blocks");
            else if (_arrangement is { } order and not Arrangement.AsGiven)
                parts.Add($"pages numbered {order.Name()}");
            foreach ((Setting setting, object value) in options.Settings.Given())
                parts.Add($"{Choices.Hyphenated(setting.Name)} {value}");
            if (options.Lump)
                parts.Add("lumped");
            if (_order.Length > 0)
                parts.Add($"order {string.Join(',', _order.Select(step => step.Name()))}");
            return string.Join(", ", parts);
        }
    }

    /// <summary>The outermost solver, and the operator of the original problem.</summary>
    public OperatorAndSolver For(PageRankProblem problem)
    {
        bool takesAnyDangling = _method.UsesG && !options.Lump && _order.Length == 0;
        if (problem.Dangling is null || takesAnyDangling)
            return Lumping(problem, rowsStayInUse: false);
        GoogleOperator g = ForAFewProducts(problem);
        return new(g, new DanglingSplit(g, monitor, inner => Lumping(inner, rowsStayInUse: true).InOldOrder));
    }

    /// <summary>
    /// Auto leaves it to Power where there is no linear system, the steps are counted, no rank has whole rows, or
    /// memory is short.
    /// </summary>
    private static Method MethodFor(RankOptions options, bool hasRoom, ConvergenceMonitor monitor)
    {
        if (options.Method != Methods.Auto)
            return options.Method;
        if (options.Alpha == 1 || options.Iterations is not null || options.Decomposition != Decomposition.Rows)
            return Methods.Power;
        if (hasRoom)
            return Methods.Auto;
        monitor.Notes.Add("there is too little memory for the fastest method, so Power ran in its place");
        return Methods.Power;
    }

    private OperatorAndSolver Lumping(PageRankProblem problem, bool rowsStayInUse)
    {
        if (!options.Lump)
            return Reordering(problem, rowsStayInUse);
        GoogleOperator g = ForAFewProducts(problem);
        return new(g, new Lumped(backend, g, monitor, core => Reordering(core, rowsStayInUse: false)));
    }

    private OperatorAndSolver Reordering(PageRankProblem problem, bool rowsStayInUse)
    {
        if (_order.Length == 0)
            return Plain(problem, rowsStayInUse);
        var permuted = Submatrix.Permuted(backend.World, problem.Matrix, _order);
        ProbabilityVector teleport = backend.Own(problem.Teleport.Permuted(permuted.Rows));
        var reordered = new PageRankProblem(permuted.Matrix, problem.Alpha, teleport);
        ISolver inner = Plain(reordered, rowsStayInUse: false).InOldOrder;
        return new(ForAFewProducts(problem), new Reordered(permuted.Rows, inner));
    }

    private OperatorAndSolver Plain(PageRankProblem problem, bool rowsStayInUse)
    {
        // An order that the user chose is kept, and a few counted steps would not earn back a renumbering.
        bool keepsNumbers = _method.IsMatrixFree && (_order.Length > 0 || options.Iterations < StepsWorthRenumbering);
        _arrangement = keepsNumbers || !hasRoom ? null : _method.Arranges(backend, problem);
        if (_arrangement is { } arrangement)
            return Arranged(problem, arrangement, rowsStayInUse);

        bool keepsRows = _method.Format == MatrixFormat.SlicedOnly && rowsStayInUse;
        var g = new GoogleOperator(backend, problem, keepsRows ? MatrixFormat.Sliced : _method.Format);
        _innermost = _method.Create(new SolverParts(backend, g, monitor, options.Settings));
        return new(g, _innermost);
    }

    private OperatorAndSolver Arranged(PageRankProblem problem, Arrangement arrangement, bool rowsStayInUse)
    {
        bool sweeps = !_method.IsMatrixFree;
        int sweepers = sweeps ? backend.Team.Size : 1;
        ArrangedMatrix layout =
            arrangement == Arrangement.CacheBlocks
                ? BlockedMatrix.Of(backend.Team, problem.Matrix, sweepers, !rowsStayInUse)
                : Renumbering.Layout(backend, problem.Matrix, arrangement, sweepers, !rowsStayInUse);
        PageRankProblem arranged = layout.OldRows is { } rows ? Permuted(problem, layout.Matrix, rows) : problem;
        var g = new GoogleOperator(backend, arranged, new ArrangedProduct(backend, layout, isRepeated: !sweeps));
        _innermost = _method.Create(new SolverParts(backend, g, monitor, options.Settings) { Layout = layout });
        return new(g, _innermost, layout.OldRows);
    }

    private PageRankProblem Permuted(PageRankProblem problem, TransitionMatrix matrix, NativeArray<int> oldRows) =>
        new(
            matrix,
            problem.Alpha,
            backend.Own(problem.Teleport.Permuted(oldRows)),
            backend.Own(problem.Dangling?.Permuted(oldRows))
        );

    private GoogleOperator ForAFewProducts(PageRankProblem problem) => new(backend, problem, MatrixFormat.Csr);
}

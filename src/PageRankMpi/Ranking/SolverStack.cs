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
internal sealed class SolverStack(RankOptions options, Backend backend, ConvergenceMonitor monitor)
{
    private readonly OrderStep[] _order = options.Order ?? Methods.DefaultOrder(options.Settings);
    private readonly Method _method = MethodFor(options);
    private ISolver? _innermost;

    /// <summary>What was built, in words.</summary>
    public string Plan
    {
        get
        {
            List<string> parts = [(_innermost as Auto)?.Choice ?? _method.Name];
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
        return new(g, new DanglingSplit(g, monitor, inner => Lumping(inner, rowsStayInUse: true).Solver));
    }

    /// <summary>
    /// Auto leaves it to Power where there is no linear system, the steps are counted, or no rank has whole rows.
    /// </summary>
    private static Method MethodFor(RankOptions options)
    {
        bool onlyPowerFits =
            options.Alpha == 1 || options.Iterations is not null || options.Decomposition != Decomposition.Rows;
        return options.Method == Methods.Auto && onlyPowerFits ? Methods.Power : options.Method;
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
        ISolver inner = Plain(
            new PageRankProblem(permuted.Matrix, problem.Alpha, teleport),
            rowsStayInUse: false
        ).Solver;
        return new(ForAFewProducts(problem), new Reordered(permuted.Rows, inner));
    }

    private OperatorAndSolver Plain(PageRankProblem problem, bool rowsStayInUse)
    {
        MatrixFormat format =
            _method.Format == MatrixFormat.SlicedOnly && rowsStayInUse ? MatrixFormat.Sliced : _method.Format;
        if (_method == Methods.Auto && Auto.TriesPower(LinkSample.Of(backend.World, problem.Matrix)))
            format = MatrixFormat.Sliced;
        var g = new GoogleOperator(backend, problem, format);
        _innermost = _method.Create(new SolverParts(backend, g, monitor, options.Settings));
        return new(g, _innermost);
    }

    private GoogleOperator ForAFewProducts(PageRankProblem problem) => new(backend, problem, MatrixFormat.Csr);
}

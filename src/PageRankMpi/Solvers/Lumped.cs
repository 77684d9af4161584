using PageRankMpi.Distribution;
using PageRankMpi.Kernels;
using PageRankMpi.Orderings;

namespace PageRankMpi.Solvers;

/// <summary>
/// Runs a method on just the pages that have links both in and out. In y = αPᵀy + v, a page with no links in has
/// y = v, which joins the right-hand side; and no page depends on a dangling one, so those follow from one product.
/// What is left is again a PageRank problem, in which the links to dangling pages leak.
/// </summary>
internal sealed class Lumped : ISolver
{
    private readonly GoogleOperator _g;
    private readonly ConvergenceMonitor _monitor;
    private readonly NativeArray<int> _coreRows;
    private readonly Vector _known;
    private readonly double _inflow;
    private readonly OperatorAndSolver? _inner;

    public Lumped(
        Backend backend,
        GoogleOperator g,
        ConvergenceMonitor monitor,
        Func<PageRankProblem, OperatorAndSolver> solverFor
    )
    {
        PageRankProblem problem = g.Problem;
        var core = Submatrix.Core(backend.World, problem.Matrix);
        _g = g;
        _monitor = monitor;
        _coreRows = core.Rows;
        _known = g.Space.NewVector();
        for (int row = 0; row < _known.Length; row++)
            _known[row] = problem.Matrix.Csr.Row(row).IsEmpty ? problem.Teleport[row] : 0;

        using Vector right = _known.Clone();
        Propagate(right);
        Vector teleport = backend.Own(right.Gather(_coreRows));
        _inflow = backend.World.Sum(CompensatedSum.Of(teleport.Span));
        if (_inflow == 0)
            return;
        foreach (ref double share in teleport.Span)
            share /= _inflow;
        _inner = solverFor(new PageRankProblem(core.Matrix, problem.Alpha, new ProbabilityVector(teleport)));
        if (_inner.OldRows is { } oldRows)
            _coreRows = backend.Own(_coreRows.Gather(oldRows));
    }

    public double? Improve(Vector x, double target)
    {
        using Vector core = x.Gather(_coreRows);
        x.CopyFrom(_known);
        if (_inner is null)
        {
            _monitor.Advance(1);
        }
        else
        {
            _inner.G.Normalise(core);
            _inner.Solver.Improve(core, target);
            _inner.G.Normalise(core);
            double factor = _inflow * _inner.G.LinearScale(core);
            for (int i = 0; i < _coreRows.Length; i++)
                x[_coreRows[i]] = factor * core[i];
        }

        Propagate(x);
        return null;
    }

    /// <summary>y ← αPᵀy + v.</summary>
    private void Propagate(Vector y)
    {
        _g.Spread(y);
        _g.Multiply(y, a: _g.Alpha, b: 0, cv: 1);
    }
}

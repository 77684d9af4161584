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
    private readonly Workspace _work;
    private readonly NativeArray<int> _core;
    private readonly Vector _known;
    private readonly double _inflow;
    private readonly Workspace? _inner;
    private readonly ISolver? _solver;

    public Lumped(Workspace work, Func<Chain, (Workspace Work, ISolver Solver)> solverFor)
    {
        Chain chain = work.Chain;
        _work = work;
        _core = work.Own(new NativeArray<int>(0));
        _known = work.NewVector();
        for (int row = 0; row < chain.Rows; row++)
        {
            if (chain.Block.Row(row).IsEmpty)
                _known[row] = chain.Teleport[row];
            else if (chain.Scale[row] > 0)
                _core.Add(row);
        }

        using Vector right = _known.Clone();
        Propagate(right);
        Vector teleport = work.Own(Restriction.Take(right, _core));
        _inflow = chain.World.Sum(CompensatedSum.Of(teleport.Span));
        if (_inflow == 0)
            return;
        foreach (ref double share in teleport.Span)
            share /= _inflow;
        (_inner, _solver) = solverFor(Restriction.Of(chain, _core, teleport, work.Own(new Arena())));
    }

    public double? Improve(Vector x, double target)
    {
        using Vector core = Restriction.Take(x, _core);
        x.CopyFrom(_known);
        if (_inner is null)
        {
            _work.Tally.Advance(1);
        }
        else
        {
            _inner.Normalise(core);
            _solver!.Improve(core, target);
            _inner.Normalise(core);
            double factor = _inflow * _inner.LinearScale(core);
            for (int i = 0; i < _core.Length; i++)
                x[_core[i]] = factor * core[i];
        }

        Propagate(x);
        return null;
    }

    /// <summary>y ← αPᵀy + v.</summary>
    private void Propagate(Vector y)
    {
        _work.Operator.Spread(y);
        _work.Operator.Multiply(y, a: _work.Alpha, b: 0, cv: 1);
    }
}

using PageRankMpi.Kernels;
using PageRankMpi.Orderings;

namespace PageRankMpi.Solvers;

/// <summary>Runs a method on a permuted copy of the problem.</summary>
internal sealed class Reordered : ISolver
{
    private readonly NativeArray<int> _rows;
    private readonly ISolver _inner;

    public Reordered(Workspace work, OrderStep[] order, Func<Chain, ISolver> solverFor)
    {
        Chain chain = work.Chain;
        _rows = work.Own(Ordering.Of(chain, order));
        using var teleport = new Vector(chain.Rows);
        chain.Teleport.CopyTo(teleport);
        _inner = solverFor(
            Restriction.Of(
                chain,
                _rows,
                chain.Teleport.IsUniform ? null : Restriction.Take(teleport, _rows),
                work.Own(new Arena())
            )
        );
    }

    public double? Improve(Vector x, double target)
    {
        using Vector permuted = Restriction.Take(x, _rows);
        _inner.Improve(permuted, target);
        for (int i = 0; i < _rows.Length; i++)
            x[_rows[i]] = permuted[i];
        return null;
    }
}

namespace PageRankMpi.Solvers;

/// <summary>Runs a solver of a permuted copy of the problem.</summary>
/// <param name="rows">The old row for each new one.</param>
internal sealed class Reordered(NativeArray<int> rows, ISolver inner) : ISolver
{
    public double? Improve(Vector x, double target)
    {
        using Vector permuted = x.Gather(rows);
        inner.Improve(permuted, target);
        permuted.Scatter(rows, x);
        return null;
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

/// <summary>
/// Divides a rank's rows among its threads by their work. A thread sweeps its own rows in order, and sees the others'
/// from the sweep before.
/// </summary>
internal static class ThreadShares
{
    private const int RowCost = 6;

    /// <summary>Less work than this is not worth the convergence that splitting a sweep costs.</summary>
    private const int LeastWork = 200_000;

    public static Ranges Of(CsrMatrix matrix, Team team)
    {
        long work = matrix.Links + RowCost * (long)matrix.Rows;
        int threads = (int)Math.Clamp(work / LeastWork, 1, team.Size);
        return ContiguousCut.Of(PartitionKind.Cost, matrix.Rows, threads, row => matrix.Offsets[row], RowCost);
    }
}

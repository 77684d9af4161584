using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>
/// The layout that divides a rank's rows among its threads by their work. A thread sweeps its own rows in order, and
/// sees the others' from the sweep before.
/// </summary>
internal sealed class ThreadShares : IDisposable
{
    private const int RowCost = 6;

    /// <summary>Less work than this is not worth the convergence that splitting a sweep costs.</summary>
    private const int LeastWork = 200_000;

    private ThreadShares(LinkMatrix links, Team team)
    {
        Rows = Cut(links.Csr, team);
        IsShared = new NativeArray<bool>(links.Rows);
        foreach (int row in links.Halo.SharedRows.Span)
            IsShared[row] = true;
        if (Rows.Parts > 1)
            Run(team, thread => MarkRowsOfOtherThreads(links.Csr, thread));
    }

    /// <summary>The rows of each thread that has any.</summary>
    public Ranges Rows { get; }

    /// <summary>Which rows another thread or rank reads.</summary>
    public NativeArray<bool> IsShared { get; }

    public static ThreadShares Of(LinkMatrix links, Team team) =>
        links.Layouts.Get(team.Size, () => new ThreadShares(links, team));

    public static Ranges Cut(CsrMatrix matrix, Team team)
    {
        long work = matrix.Links + RowCost * (long)matrix.Rows;
        int threads = (int)Math.Clamp(work / LeastWork, 1, team.Size);
        return ContiguousCut.Of(PartitionKind.Cost, matrix.Rows, threads, row => matrix.Offsets[row], RowCost);
    }

    /// <summary>Runs a job on each thread that has rows.</summary>
    public void Run(Team team, Action<int> job) =>
        team.Run(thread =>
        {
            if (thread < Rows.Parts)
                job(thread);
        });

    public void Dispose() => IsShared.Dispose();

    private unsafe void MarkRowsOfOtherThreads(CsrMatrix csr, int thread)
    {
        int first = Rows.Starts[thread];
        uint count = (uint)Rows.Counts[thread];
        uint rows = (uint)csr.Rows;
        bool* shared = IsShared.Pointer;
        int* end = csr.Columns.Pointer + csr.Offsets[first + count];
        for (int* source = csr.Columns.Pointer + csr.Offsets[first]; source < end; source++)
        {
            int row = *source;
            if ((uint)(row - first) >= count && (uint)row < rows && !shared[row])
                shared[row] = true;
        }
    }
}

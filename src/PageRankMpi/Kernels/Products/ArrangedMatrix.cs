using System.Runtime.Intrinsics;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels.Sweeping;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// A layout that serves both products in double precision and sweeps in single precision. Only its first rows, the
/// live ones, are swept. No row reads a page after them.
/// <para>
/// An operand holds the own rows, the ghosts and a zero. If several threads sweep, a mirror of the live rows follows,
/// where each thread reads the others' rows as they were before the sweep. That keeps the bits the same on every run.
/// </para>
/// </summary>
internal abstract unsafe class ArrangedMatrix : IDisposable
{
    /// <summary>What a sweep spends on a row, in links.</summary>
    private const int RowCost = 4;

    /// <summary>A thread with less work than this spends more time in meeting the others.</summary>
    private const int LeastWork = 100_000;

    /// <param name="liveRows">They are rounded up to whole windows.</param>
    protected ArrangedMatrix(Halo halo, int liveRows)
    {
        LiveWindows = Simd.Windows(liveRows);
        LiveRows = (int)Math.Min(halo.Rows, (long)LiveWindows * Simd.Window);
        MirrorStart = (ColumnMap.Local(halo).Length + 15) & -16;
        SelfLinks = Arena.New<float>(LiveRows);
    }

    /// <summary>The matrix under this layout's numbers. Its rows may have been given up.</summary>
    public abstract TransitionMatrix Matrix { get; }

    /// <summary>The old row for each new one, or null if the pages keep their numbers.</summary>
    public abstract NativeArray<int>? OldRows { get; }

    /// <summary>The live windows of each thread that sweeps.</summary>
    public abstract Ranges Shares { get; }

    public int LiveWindows { get; }

    public int LiveRows { get; }

    /// <summary>The links in the rows that are not live.</summary>
    public long DanglingLinks { get; protected init; }

    /// <summary>For each live row, the sum of its entries on the diagonal.</summary>
    public NativeArray<float> SelfLinks { get; }

    public long OperandLength => MirrorStart + (Shares.Parts > 1 ? LiveRows : 0);

    private long MirrorStart { get; }

    protected Arena Arena { get; } = new();

    /// <summary>A solve's way to multiply by it. Its buffers belong to the back end.</summary>
    public abstract IRowSums NewRowSums(Backend backend);

    /// <summary>A solve's way to sweep it. Its buffers belong to the back end.</summary>
    public abstract WindowSweep NewSweep(Backend backend);

    /// <summary>What turns a live page's score into its entry of the operand.</summary>
    public double Unit(int row) => Matrix.Scale.Pointer[row] is > 0 and double scale ? scale : 1;

    /// <summary>For each live row, its unit over its diagonal entry of I − αPᵀ. The caller owns them.</summary>
    public NativeArray<float> Gains(Team team, double alpha)
    {
        var gains = new NativeArray<float>(LiveRows);
        ForLiveWindows(team, (_, first, rows) =>
        {
            for (int row = first; row < first + rows; row++)
                gains.Pointer[row] = (float)(Unit(row) / (1 - alpha * SelfLinks.Pointer[row] * Unit(row)));
        });
        return gains;
    }

    /// <summary>
    /// Each thread goes through its own windows in order. The job gets the thread, first row and rows.
    /// </summary>
    public void ForLiveWindows(Team team, Action<int, int, int> job) => ForShares(team, thread =>
        {
            for (int window = Shares.Starts[thread]; window < Shares.Starts[thread + 1]; window++)
                job(thread, window * Simd.Window, Simd.RowsOf(window, LiveRows));
        });

    /// <summary>Lets each thread see the rows of the others.</summary>
    public void Publish<T>(Team team, NativeArray<T> operand)
        where T : unmanaged
    {
        if (Shares.Parts == 1)
            return;
        ForShares(team, thread =>
        {
            (int first, int count) = RowsOf(thread);
            operand.Slice(first, count).CopyTo(operand.Slice(MirrorStart + first, count));
        });
    }

    public void Dispose() => Arena.Dispose();

    /// <summary>Makes a thread read the other threads' rows from the mirror. It works in groups of eight.</summary>
    protected void PointAtMirror(int* entries, long length, int thread)
    {
        (int first, int count) = RowsOf(thread);
        for (uint* group = (uint*)entries, end = group + length; group < end; group += 8)
        {
            Vector256<uint> columns = Vector256.Load(group);
            Vector256<uint> isLive = Vector256.LessThan(columns, Vector256.Create((uint)LiveRows));
            Vector256<uint> offsets = columns - Vector256.Create((uint)first);
            Vector256<uint> isOwn = Vector256.LessThan(offsets, Vector256.Create((uint)count));
            (columns + (isLive & ~isOwn & Vector256.Create((uint)MirrorStart))).Store(group);
        }
    }

    private (int First, int Count) RowsOf(int thread)
    {
        long first = Math.Min(LiveRows, (long)Shares.Starts[thread] * Simd.Window);
        long end = Math.Min(LiveRows, (long)Shares.Starts[thread + 1] * Simd.Window);
        return ((int)first, (int)(end - first));
    }

    /// <param name="linksBefore">The links in the windows before a given one.</param>
    protected Ranges ShareOut(Func<int, long> linksBefore, int sweepers)
    {
        long WorkBefore(int window) => linksBefore(window) + (long)RowCost * Simd.Window * window;

        long work = WorkBefore(LiveWindows);
        int threads = (int)Math.Clamp(work / LeastWork, 1, sweepers);
        int[] starts = new int[threads + 1];
        for (int thread = 1, window = 0; thread <= threads; starts[thread++] = window)
        {
            while (WorkBefore(window) < work * thread / threads)
                window++;
        }

        return new Ranges(starts);
    }

    private void ForShares(Team team, Action<int> job)
    {
        if (Shares.Parts == 1)
        {
            job(0);
            return;
        }

        team.Run(thread =>
        {
            if (thread < Shares.Parts)
                job(thread);
        });
    }
}

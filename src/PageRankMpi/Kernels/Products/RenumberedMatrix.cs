using System.Runtime.Intrinsics;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// A layout in which each rank's pages have new numbers: their places in a sliced matrix. So a slice's eight rows are
/// eight neighbouring entries of every vector, and can be updated in place. Pages with links out, the live ones, come
/// first. No row reads a page after them. Weights are stored as probabilities.
/// <para>
/// An operand holds the own rows, the ghosts and a zero. If several threads sweep, a mirror of the live rows follows,
/// where each thread reads the others' rows as they were before the sweep. That keeps the bits the same on every run.
/// </para>
/// </summary>
internal sealed unsafe class RenumberedMatrix : IDisposable
{
    /// <summary>What a sweep spends on a row, in links.</summary>
    private const int RowCost = 4;

    /// <summary>A thread with less work than this spends more time in meeting the others.</summary>
    private const int LeastWork = 100_000;

    private readonly Arena _arena = new();

    /// <summary>Every rank calls it.</summary>
    /// <param name="order">The old rows, the live ones first. It is taken over, and sorted within each window.</param>
    /// <param name="sweepers">The most threads that will sweep it.</param>
    /// <param name="replace">Whether it may take the place of the rows of a matrix that has been given away.</param>
    public RenumberedMatrix(
        Machine machine,
        TransitionMatrix matrix,
        NativeArray<int> order,
        int sweepers,
        bool replace
    )
    {
        CsrMatrix csr = matrix.Csr;
        OldRows = _arena.Own(order);
        LiveWindows = Simd.Windows(matrix.Rows - matrix.Scale.Span.Count(0.0));
        LiveRows = (int)Math.Min(matrix.Rows, (long)LiveWindows * Simd.Window);
        for (int place = LiveRows; place < matrix.Rows; place++)
            DanglingLinks += csr.Row(order[place]).Length;

        var plan = new SlicePlan(csr, order, machine.Team);
        Shares = ShareOut(plan, sweepers);
        ColumnMap local = ColumnMap.Local(matrix.Halo);
        MirrorStart = (local.Length + 15) & -16;
        OperandLength = MirrorStart + (Shares.Parts > 1 ? LiveRows : 0);
        SelfLinks = _arena.New<float>(LiveRows);

        Halo halo;
        using (var newColumns = new NativeArray<int>(local.Length))
        {
            newColumns[local.ZeroColumn] = local.ZeroColumn;
            halo = matrix.Halo.Renumbered(machine.World, order, newColumns);
            using Vector? scales = csr.Weights is null ? null : ScalesOfColumns(machine.World, matrix, local);
            ColumnMap map = local with { Rewrite = window => Rewrite(window, newColumns.Pointer, scales) };
            bool discardRows = replace && matrix.Links.IsGivenAway;
            Sliced = _arena.Own(new SlicedMatrix(csr, plan, order, map, machine.Team, discardRows));
        }

        if (replace)
            matrix.Links.ReleaseIfGivenAway();
        LinkMatrix links = matrix.Links.WithoutRows(halo);
        Matrix = _arena.Own(new TransitionMatrix(links, NewScale(matrix), matrix.Leak?.Gather(order)));
    }

    /// <summary>The old row for each new one.</summary>
    public NativeArray<int> OldRows { get; }

    /// <summary>The matrix in the new numbers. Its links are only in <see cref="Sliced"/>.</summary>
    public TransitionMatrix Matrix { get; }

    public SlicedMatrix Sliced { get; }

    /// <summary>The windows that hold a page with links out.</summary>
    public int LiveWindows { get; }

    /// <summary>The rows of those windows.</summary>
    public int LiveRows { get; }

    /// <summary>The links in the rows after those.</summary>
    public long DanglingLinks { get; }

    /// <summary>For each live row, the sum of its entries on the diagonal.</summary>
    public NativeArray<float> SelfLinks { get; }

    /// <summary>The live windows of each thread that sweeps.</summary>
    public Ranges Shares { get; }

    public long OperandLength { get; }

    private long MirrorStart { get; }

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

    public void Dispose() => _arena.Dispose();

    private static Vector ScalesOfColumns(ICommunicator world, TransitionMatrix matrix, ColumnMap columns)
    {
        var scales = new Vector(columns.Length);
        matrix.Scale.Span.CopyTo(scales.Slice(0, matrix.Rows));
        using var exchange = new HaloExchange(world, matrix.Halo);
        exchange.UpdateGhosts(scales);
        return scales;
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

    private (int First, int Count) RowsOf(int thread)
    {
        long first = Math.Min(LiveRows, (long)Shares.Starts[thread] * Simd.Window);
        long end = Math.Min(LiveRows, (long)Shares.Starts[thread + 1] * Simd.Window);
        return ((int)first, (int)(end - first));
    }

    private Ranges ShareOut(SlicePlan plan, int sweepers)
    {
        long WorkBefore(int window) => plan.Starts[window] + (long)RowCost * Simd.Window * window;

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

    /// <summary>The entries after the live rows are never written, so they take no memory.</summary>
    private Vector NewScale(TransitionMatrix matrix)
    {
        var scale = new Vector(matrix.Rows);
        bool isInWeights = matrix.Links.IsWeighted;
        double* old = matrix.Scale.Pointer;
        int* rows = OldRows.Pointer;
        for (int row = 0; row < LiveRows; row++)
            scale.Pointer[row] = isInWeights ? Math.Sign(old[rows[row]]) : old[rows[row]];
        return scale;
    }

    private void Rewrite(SliceWindow window, int* newColumns, Vector? scales)
    {
        int* columns = window.Columns;
        for (long entry = 0; scales is not null && entry < window.Entries; entry++)
            window.Weights[entry] *= scales.Pointer[columns[entry]];
        for (int* end = columns + window.Entries; columns < end; columns += 4)
        {
            columns[0] = newColumns[columns[0]];
            columns[1] = newColumns[columns[1]];
            columns[2] = newColumns[columns[2]];
            columns[3] = newColumns[columns[3]];
        }

        if (window.First >= LiveRows)
            return;
        FindSelfLinks(window);
        if (Shares.Parts > 1)
            PointAtMirror(window, Shares.Owner(window.First / Simd.Window));
    }

    private void FindSelfLinks(in SliceWindow window)
    {
        long at = 0;
        int row = window.First;
        for (int i = 0; i < window.LongRows; i++, row++)
        {
            FindSelfLinks(window, at, window.Groups[i], Vector256.Create(row));
            at += 8L * window.Groups[i];
        }

        for (int length = SlicePlan.Depth; length > 0; length--)
        {
            for (int slice = 0; slice < window.Slices[length]; slice++, row += 8, at += 8 * length)
                FindSelfLinks(window, at, length, Vector256.CreateSequence(row, 1));
        }
    }

    /// <param name="rows">The row that each lane belongs to.</param>
    private void FindSelfLinks(in SliceWindow window, long at, int groups, Vector256<int> rows)
    {
        Vector256<int> found = default;
        for (int* group = window.Columns + at, end = group + 8L * groups; group < end; group += 8)
            found |= Vector256.Equals(Vector256.Load(group), rows);
        for (uint lanes = found.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
        {
            int lane = (int)uint.TrailingZeroCount(lanes);
            int row = rows[lane];
            double weight = 0;
            for (long entry = at + lane; entry < at + 8L * groups; entry += 8)
            {
                if (window.Columns[entry] == row)
                    weight += window.Weights == null ? 1 : window.Weights[entry];
            }

            // The padding of a last slice has lanes past the last row, whose number may be that of the zero column.
            if (row < LiveRows)
                SelfLinks[row] += (float)weight;
        }
    }

    private void PointAtMirror(in SliceWindow window, int thread)
    {
        (int first, int count) = RowsOf(thread);
        for (uint* group = (uint*)window.Columns, end = group + window.Entries; group < end; group += 8)
        {
            Vector256<uint> columns = Vector256.Load(group);
            Vector256<uint> isLive = Vector256.LessThan(columns, Vector256.Create((uint)LiveRows));
            Vector256<uint> offsets = columns - Vector256.Create((uint)first);
            Vector256<uint> isOwn = Vector256.LessThan(offsets, Vector256.Create((uint)count));
            (columns + (isLive & ~isOwn & Vector256.Create((uint)MirrorStart))).Store(group);
        }
    }
}

using System.Runtime.CompilerServices;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>How the columns of a matrix relate to the vector that it will be multiplied by.</summary>
/// <param name="ZeroColumn">The column that padding gets. It must come to name an entry that always holds 0.</param>
internal sealed record ColumnMap(int ZeroColumn)
{
    /// <summary>The length of the vector.</summary>
    public long Length { get; init; } = ZeroColumn + 1L;

    /// <summary>Where the vector has the own row 0.</summary>
    public int OwnStart { get; init; }

    /// <summary>Changes the columns of a window that has just been filled. Any thread may call it.</summary>
    public Action<SliceWindow>? Rewrite { get; init; }

    /// <summary>The last group of eight may spill zeros past a local vector. The padding's zero comes later.</summary>
    public static ColumnMap Local(Halo halo) => new(halo.Columns + 8);
}

/// <summary>
/// A matrix laid out for SIMD (SELL-C-σ with C = 8). CSR's loop mispredicts a branch on almost every row of a web
/// graph. Here rows are sorted by length, and short ones are interleaved in slices of eight, so that loops have the
/// same length many times running. Its rows are in the order of its <see cref="SlicePlan"/>. A long row may be a
/// <see cref="BitmapRow"/>.
/// </summary>
internal sealed unsafe class SlicedMatrix : IRowSums, IDisposable
{
    /// <summary>The most terms that are added one after another.</summary>
    public const int Depth = SlicePlan.Depth;

    private const int WindowsPerBatch = 128;
    private const int RowsAhead = 8;

    private readonly Arena _arena = new();
    private readonly ColumnMap _map;
    private readonly NativeArray<int> _columns;
    private readonly Vector? _weights;

    /// <summary>The far reads as each thread listed them.</summary>
    private readonly FarReads[] _far;

    /// <summary>For each window, its thread and its place in that thread's far reads.</summary>
    private readonly NativeArray<(int Thread, int Index)> _farPlaces;

    /// <param name="plan">It is taken over.</param>
    /// <param name="order">The row at each place, as the plan has sorted it.</param>
    /// <param name="discardRows">Whether to free the rows as they are copied, to hold no link twice.</param>
    public SlicedMatrix(
        CsrMatrix csr,
        SlicePlan plan,
        NativeArray<int> order,
        ColumnMap map,
        Team team,
        bool discardRows
    )
    {
        Plan = _arena.Own(plan);
        _map = map;
        _columns = _arena.New<int>(plan.Starts[plan.Windows]);
        _weights = csr.Weights is null ? null : _arena.New<double>(_columns.Length);
        int listers = map.Length < FarReads.WorthFrom ? 0 : team.Size;
        _far = [.. Enumerable.Range(0, listers).Select(_ => _arena.Own(new FarReads()))];
        _farPlaces = _arena.New<(int, int)>(plan.Windows);

        using var scratch = new Arena();
        BitmapPacker[] packers =
        [
            .. Enumerable.Range(0, team.Size).Select(_ => scratch.Own(new BitmapPacker(map.Length))),
        ];
        (int[] windows, int[] lowestRows) = ByLowestRow(order);
        for (int first = 0; first < windows.Length; first += WindowsPerBatch)
        {
            int end = Math.Min(windows.Length, first + WindowsPerBatch);
            int taken = first;
            team.Run(thread =>
            {
                for (int next; (next = Interlocked.Increment(ref taken) - 1) < end; )
                    Fill(csr, order, windows[next], thread, packers[thread]);
            });
            if (discardRows && end < windows.Length)
                csr.DiscardBefore(lowestRows[end]);
        }
    }

    public SlicePlan Plan { get; }

    public SliceWindow this[int window]
    {
        get
        {
            int longRows = Plan.LongRowsOf(window);
            long start = Plan.Starts[window] + longRows;
            return new SliceWindow
            {
                First = window * Simd.Window,
                Rows = Simd.RowsOf(window, Plan.Rows),
                LongRows = longRows,
                Groups = _columns.Pointer + Plan.Starts[window],
                Slices = Plan.SlicesOf(window),
                Columns = _columns.Pointer + start,
                Weights = _weights is null ? null : _weights.Pointer + start,
                Entries = Plan.Starts[window + 1] - start,
            };
        }
    }

    /// <summary>Asks for the entries of z that a window reads far from its own rows.</summary>
    public void FetchFarReads<T>(int window, T* z)
        where T : unmanaged
    {
        if (_far.Length == 0)
            return;
        (int thread, int index) = _farPlaces[window];
        _far[thread].Fetch(index, z, z + _map.OwnStart + (long)window * Simd.Window);
    }

    public void Sum(Simd simd, int window, double* z, double* sums)
    {
        FetchFarReads(window, z);
        SliceWindow slices = this[window];
        simd.SumLongRows(z, slices.Columns, slices.Weights, slices.Groups, slices.LongRows, sums);

        long at = 0;
        for (int row = 0; row < slices.LongRows; row++)
            at += 8L * slices.Groups[row];
        sums += slices.LongRows;
        for (int length = Depth; length > 0; length--)
        {
            int count = slices.Slices[length];
            if (count == 0)
                continue;
            simd.SumSlices(z, slices.Columns + at, slices.WeightsAt(at), count, length, sums);
            at += 8 * length * count;
            sums += 8 * count;
        }

        new Span<double>(sums, 8 * slices.Slices[0]).Clear();
    }

    public void Dispose() => _arena.Dispose();

    /// <summary>The windows in the order of their lowest rows, in which the rows can be freed from the front.</summary>
    private (int[] Windows, int[] LowestRows) ByLowestRow(NativeArray<int> order)
    {
        int[] windows = [.. Enumerable.Range(0, Plan.Windows)];
        int[] lowestRows = new int[windows.Length];
        foreach (int window in windows)
        {
            int lowest = int.MaxValue;
            foreach (int row in order.Slice((long)window * Simd.Window, Simd.RowsOf(window, Plan.Rows)))
                lowest = Math.Min(lowest, row);
            lowestRows[window] = lowest;
        }

        Array.Sort(lowestRows, windows);
        return (windows, lowestRows);
    }

    private void Fill(CsrMatrix csr, NativeArray<int> order, int window, int thread, BitmapPacker packer)
    {
        SliceWindow slices = this[window];
        ReadOnlySpan<int> rows = order.Slice(slices.First, slices.Rows);
        Copy(csr.Offsets.Pointer, csr.Columns.Pointer, rows, slices, slices.Columns, _map.ZeroColumn);
        if (csr.Weights is not null)
            Copy(csr.Offsets.Pointer, csr.Weights.Pointer, rows, slices, slices.Weights, 0.0);
        _map.Rewrite?.Invoke(slices);

        // A bitmap row lists no far reads, for it asks for its own entries as it goes.
        FarReads? far = _far.ElementAtOrDefault(thread);
        uint own = (uint)(_map.OwnStart + slices.First);
        int* columns = slices.Columns;
        for (int place = 0; csr.Weights is null && place < Math.Min(slices.LongRows, slices.Rows); place++)
        {
            int links = csr.Row(rows[place]).Length;
            if (!packer.Pack(columns, links))
                far?.Add((uint*)columns, links, own);
            columns += 8L * slices.Groups[place];
        }

        if (far is null)
            return;
        far.Add((uint*)columns, slices.Columns + slices.Entries - columns, own);
        _farPlaces[window] = (thread, far.Windows);
        far.EndWindow();
    }

    /// <summary>Copies the columns or the weights of a window's rows into their slices.</summary>
    private static void Copy<T>(long* offsets, T* from, ReadOnlySpan<int> rows, in SliceWindow slices, T* to, T padding)
        where T : unmanaged
    {
        int place = 0;
        for (; place < slices.LongRows; place++)
        {
            ReadOnlySpan<T> row = Row(offsets, from, rows, place);
            var padded = new Span<T>(to, (int)SlicePlan.Padded(row.Length));
            padded[^8..].Fill(padding);
            row.CopyTo(padded);
            slices.Groups[place] = padded.Length / 8;
            to += padded.Length;
        }

        for (int length = Depth; length > 0; length--)
        {
            for (int end = place + 8 * slices.Slices[length]; place < end; place++)
            {
                ReadOnlySpan<T> row = Row(offsets, from, rows, place);
                T* entry = to + (place & 7);
                foreach (T value in row)
                {
                    *entry = value;
                    entry += 8;
                }

                for (T* stop = to + 8 * length; entry < stop; entry += 8)
                    *entry = padding;
                to += (place & 7) == 7 ? 8 * length : 0;
            }
        }
    }

    /// <summary>The row at a place, which is empty past the last. A later one is asked for meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<T> Row<T>(long* offsets, T* entries, ReadOnlySpan<int> rows, int place)
        where T : unmanaged
    {
        if (place >= rows.Length)
            return [];
        if (place + RowsAhead < rows.Length)
            Prefetch.Near(entries + offsets[rows[place + RowsAhead]]);
        long* bounds = offsets + rows[place];
        return new ReadOnlySpan<T>(entries + bounds[0], (int)(bounds[1] - bounds[0]));
    }
}

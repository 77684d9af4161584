using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// The place of each row in a <see cref="SlicedMatrix"/>. Each window's rows are sorted by length. The long ones come
/// first and lie one after another. The others form slices of eight.
/// </summary>
internal sealed unsafe class SlicePlan : IDisposable
{
    /// <summary>The longest row in a slice.</summary>
    public const int Depth = 32;

    /// <summary>A window's shape is its number of slices of each length from 0, and then of long rows.</summary>
    private const int ShapeLength = Depth + 2;

    private const int Classes = 2 * Depth + 1;

    private readonly NativeArray<ushort> _shapes;

    /// <param name="order">The row at each place. It is sorted here, within each window.</param>
    public SlicePlan(CsrMatrix csr, NativeArray<int> order, Team team)
    {
        Rows = csr.Rows;
        Windows = Simd.Windows(Rows);
        Starts = new NativeArray<long>(Windows + 1);
        _shapes = new NativeArray<ushort>((long)Windows * ShapeLength);
        using var loop = new WindowLoop(team, Rows);
        loop.Run(
            (window, rows, _, _) =>
            {
                Span<int> places = order.Slice((long)window * Simd.Window, rows);
                Starts[window + 1] = Sort(csr.Offsets.Pointer, places, SlicesOf(window));
            }
        );
        for (int window = 0; window < Windows; window++)
            Starts[window + 1] += Starts[window];
    }

    public int Rows { get; }

    public int Windows { get; }

    /// <summary>Where each window's entries start, and then their number.</summary>
    public NativeArray<long> Starts { get; }

    /// <summary>The entries of a long row: whole groups of eight, and at least one.</summary>
    public static long Padded(long length) => RoundUp(Math.Max(1, length));

    /// <summary>A multiple of eight, so that the slices end where the window does.</summary>
    public int LongRowsOf(int window) => SlicesOf(window)[Depth + 1];

    /// <summary>The number of slices of each length.</summary>
    public ushort* SlicesOf(int window) => _shapes.Pointer + (long)window * ShapeLength;

    public void Dispose()
    {
        Starts.Dispose();
        _shapes.Dispose();
    }

    private static long RoundUp(long count) => (count + 7) & -8;

    /// <summary>Short rows are classed by length, long ones by their groups of eight.</summary>
    private static int ClassOf(long length) =>
        (int)Math.Min(length, Math.Min(Classes - 1, Depth + ((length + 7) >> 3)));

    /// <summary>
    /// Sorts a window's rows, longest first, and writes its shape. Returns the entries that it needs.
    /// </summary>
    private static long Sort(long* offsets, Span<int> rows, ushort* shape)
    {
        Span<int> sorted = stackalloc int[rows.Length];
        int longRows = (int)RoundUp(SortByClass(offsets, rows, sorted));
        shape[Depth + 1] = (ushort)longRows;

        long entries = longRows;
        for (int place = 0; place < longRows; place++)
            entries += Padded(place < rows.Length ? offsets[sorted[place] + 1] - offsets[sorted[place]] : 0);
        for (int place = longRows; place < rows.Length; place += 8)
        {
            long length = offsets[sorted[place] + 1] - offsets[sorted[place]];
            shape[length]++;
            entries += 8 * length;
        }

        sorted.CopyTo(rows);
        for (int length = Depth, first = longRows; length >= 0 && first < rows.Length; first += 8 * shape[length--])
        {
            int fullSlices = Math.Min(shape[length], (rows.Length - first) / 8);
            Deal(sorted.Slice(first, 8 * fullSlices), rows[first..]);
        }

        return entries;
    }

    /// <summary>A stable counting sort. Returns the number of long rows.</summary>
    private static int SortByClass(long* offsets, ReadOnlySpan<int> rows, Span<int> sorted)
    {
        Span<byte> classes = stackalloc byte[rows.Length];
        Span<int> next = stackalloc int[Classes];
        for (int i = 0; i < rows.Length; i++)
            classes[i] = (byte)ClassOf(offsets[rows[i] + 1] - offsets[rows[i]]);
        foreach (byte kind in classes)
            next[kind]++;

        for (int kind = Classes - 1, before = 0; kind >= 0; kind--)
        {
            int count = next[kind];
            next[kind] = before;
            before += count;
        }

        int longRows = next[Depth];
        for (int i = 0; i < rows.Length; i++)
            sorted[next[classes[i]]++] = rows[i];
        return longRows;
    }

    /// <summary>
    /// Deals rows out to slices like cards. Neighbouring pages link to each other, and in a Gauss-Seidel sweep the
    /// rows of one slice cannot see each other's new values. Filling slice after slice costs a third more sweeps.
    /// </summary>
    private static void Deal(ReadOnlySpan<int> rows, Span<int> places)
    {
        for (int lane = 0, next = 0; lane < 8; lane++)
        {
            for (int place = lane; place < rows.Length; place += 8)
                places[place] = rows[next++];
        }
    }
}

using System.Runtime.CompilerServices;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>Where the columns of a matrix are in the vector that it will be multiplied by.</summary>
/// <param name="PlaceOf">Null if they are where their numbers say.</param>
/// <param name="OwnStart">The place of the own row 0.</param>
/// <param name="ZeroColumn">A place that always holds 0.</param>
internal sealed record ColumnMap(Func<int, int>? PlaceOf, int OwnStart, int ZeroColumn)
{
    public static ColumnMap Local(Halo halo) => new(null, 0, SlicedMatrix.ZeroColumnOf(halo));
}

/// <summary>
/// A matrix laid out for SIMD (SELL-C-σ with C = 8). CSR's loop mispredicts a branch on almost every row
/// of a web graph. Here each window's rows are sorted by length, and short ones are interleaved in slices of
/// eight, so loops have the same length many times running. Padding reads a slot that holds 0.
/// </summary>
internal sealed unsafe class SlicedMatrix : IRowSums, IDisposable
{
    /// <summary>The longest row in a slice, and the most terms that are added one after another.</summary>
    public const int Depth = 32;

    private const int Classes = 2 * Depth + 1;
    private const int WindowsPerBatch = 256;

    private readonly int _rows;
    private readonly ColumnMap _map;
    private readonly Arena _arena = new();

    /// <summary>
    /// For each window: the groups in each long row, those rows' columns, and the slices' columns, longest first.
    /// </summary>
    private readonly NativeArray<int> _columns;
    private readonly Vector? _weights;
    private readonly NativeArray<long> _starts;

    /// <summary>For each window: the number of long rows, then the number of slices of each length from 1.</summary>
    private readonly NativeArray<ushort> _shapes;

    /// <summary>Where each row's sum is among its window's sorted sums.</summary>
    private readonly NativeArray<ushort> _places;

    /// <summary>
    /// The far reads as each thread listed them, and for each window its thread and its place in that list.
    /// </summary>
    private readonly FarReads[] _far;
    private readonly NativeArray<long> _farPlaces;

    /// <param name="discardRows">
    /// Whether to free the rows as they are copied, so that no link is in memory twice.
    /// </param>
    public SlicedMatrix(CsrMatrix csr, Team team, ColumnMap columns, bool discardRows)
    {
        _rows = csr.Rows;
        _map = columns;

        int windows = Simd.Windows(_rows);
        _far =
        [
            .. Enumerable
                .Range(0, columns.ZeroColumn < FarReads.WorthFrom ? 0 : team.Size)
                .Select(_ => _arena.Own(new FarReads())),
        ];
        _farPlaces = _arena.New<long>(windows);
        _starts = _arena.New<long>(windows + 1);
        _shapes = _arena.New<ushort>((long)windows * (Depth + 1));
        _places = _arena.New<ushort>(_rows);
        ForWindows(team, 0, windows, (window, _) => _starts[window + 1] = Plan(csr, window));
        for (int window = 0; window < windows; window++)
            _starts[window + 1] += _starts[window];

        _columns = _arena.New<int>(_starts[windows]);
        _weights = csr.Weights is null ? null : _arena.New<double>(_starts[windows]);
        for (int first = 0; first < windows; first += WindowsPerBatch)
        {
            int end = Math.Min(windows, first + WindowsPerBatch);
            ForWindows(team, first, end, (window, thread) => Fill(csr, window, thread));
            if (discardRows)
                csr.DiscardBefore((int)Math.Min(_rows, (long)end * Simd.Window));
        }
    }

    /// <summary>
    /// The last group of eight may spill zeros past a local vector. The padding's own zero comes after that.
    /// </summary>
    public static int ZeroColumnOf(Halo halo) => halo.Columns + 8;

    /// <summary>The layout of a matrix for local vectors.</summary>
    public static SlicedMatrix Of(LinkMatrix matrix, Team team, bool replace) =>
        matrix.Layouts.Get(nameof(ColumnMap.Local), () => Build(matrix, team, replace, ColumnMap.Local(matrix.Halo)));

    /// <param name="replace">Whether it may take the place of the rows of a matrix that has been given away.</param>
    public static SlicedMatrix Build(LinkMatrix matrix, Team team, bool replace, ColumnMap columns)
    {
        var sliced = new SlicedMatrix(matrix.Csr, team, columns, discardRows: replace && matrix.IsGivenAway);
        if (replace)
            matrix.ReleaseIfGivenAway();
        return sliced;
    }

    public void Sum(Simd simd, int window, double* z, double* sums)
    {
        if (_far.Length > 0)
        {
            _far[_farPlaces[window] >> 32]
                .Fetch((int)_farPlaces[window], z, z + _map.OwnStart + (long)window * Simd.Window);
        }

        ushort* shape = _shapes.Pointer + (long)window * (Depth + 1);
        int longRows = shape[0];
        int* groups = _columns.Pointer + _starts[window];
        long at = _starts[window] + RoundUp(longRows);
        double* sorted = sums + Simd.Window;
        double* next = sorted + longRows;

        simd.SumLongRows(z, _columns.Pointer + at, WeightsAt(at), groups, longRows, sorted);
        for (int row = 0; row < longRows; row++)
            at += 8L * groups[row];
        for (int length = Depth; length > 0; length--)
        {
            if (shape[length] == 0)
                continue;
            simd.SumSlices(z, _columns.Pointer + at, WeightsAt(at), shape[length], length, next);
            at += 8 * length * shape[length];
            next += 8 * shape[length];
        }

        int rows = RowsOf(window);
        for (; next < sorted + rows; next++)
            *next = 0;
        Unsort(sorted, _places.Pointer + (long)window * Simd.Window, sums, rows);
    }

    public void Dispose() => _arena.Dispose();

    private static void Unsort(double* sorted, ushort* places, double* sums, int rows)
    {
        for (nint row = 0; row < rows; row += 4)
        {
            sums[row] = sorted[places[row]];
            sums[row + 1] = sorted[places[row + 1]];
            sums[row + 2] = sorted[places[row + 2]];
            sums[row + 3] = sorted[places[row + 3]];
        }

        for (int row = rows; row % 8 != 0; row++)
            sums[row] = 0;
    }

    private static long RoundUp(long count) => (count + 7) & -8;

    /// <summary>Short rows are classed by length, long ones by their groups of eight.</summary>
    private static int ClassOf(long length) =>
        (int)(length <= Depth ? length : Math.Min(Classes - 1, Depth + (length + 7) / 8));

    private static void ForWindows(Team team, int first, int end, Action<int, int> action) =>
        team.Run(thread =>
        {
            (long from, long to) = team.Share(end - first, thread);
            for (long window = first + from; window < first + to; window++)
                action((int)window, thread);
        });

    private int RowsOf(int window) => Math.Min(Simd.Window, _rows - window * Simd.Window);

    private double* WeightsAt(long at) => _weights is null ? null : _weights.Pointer + at;

    /// <summary>Sorts a window's rows, longest first, and returns the entries that it needs.</summary>
    private long Plan(CsrMatrix csr, int window)
    {
        int rows = RowsOf(window);
        long* offsets = csr.Offsets.Pointer + (long)window * Simd.Window;
        ushort* places = _places.Pointer + (long)window * Simd.Window;
        ushort* shape = _shapes.Pointer + (long)window * (Depth + 1);
        Span<int> next = stackalloc int[Classes];
        long entries = 0;
        for (int row = 0; row < rows; row++)
        {
            long length = offsets[row + 1] - offsets[row];
            next[places[row] = (ushort)ClassOf(length)]++;
            if (length > Depth)
                entries += RoundUp(length);
        }

        for (int kind = Classes - 1, before = 0, sliced = 0; kind >= 0; kind--)
        {
            int count = next[kind];
            next[kind] = before;
            before += count;
            if (kind > Depth)
                sliced = shape[0] = (ushort)before;
            for (; kind is > 0 and <= Depth && sliced < before; sliced += 8, entries += 8 * kind)
                shape[kind]++;
        }

        for (int row = 0; row < rows; row++)
            places[row] = (ushort)next[places[row]]++;
        return entries + RoundUp(shape[0]);
    }

    private void Fill(CsrMatrix csr, int window, int thread)
    {
        int rows = RowsOf(window);
        long* offsets = csr.Offsets.Pointer + (long)window * Simd.Window;
        ushort* places = _places.Pointer + (long)window * Simd.Window;
        ushort* shape = _shapes.Pointer + (long)window * (Depth + 1);
        Span<ushort> order = stackalloc ushort[rows];
        for (int row = 0; row < rows; row++)
            order[places[row]] = (ushort)row;

        long start = _starts[window];
        long at = start + RoundUp(shape[0]);
        int place = 0;
        for (; place < shape[0]; place++)
        {
            long link = offsets[order[place]];
            long length = offsets[order[place] + 1] - link;
            _columns[start + place] = (int)(RoundUp(length) / 8);
            Copy(csr, link, length, at, 1, RoundUp(length));
            at += RoundUp(length);
        }

        for (int length = Depth; length > 0; length--)
        {
            for (int slice = 0; slice < shape[length]; slice++, at += 8 * length)
            {
                for (int lane = 0; lane < 8; lane++, place++)
                {
                    long link = place < rows ? offsets[order[place]] : 0;
                    Copy(csr, link, place < rows ? offsets[order[place] + 1] - link : 0, at + lane, 8, length);
                }
            }
        }

        if (_far.Length > 0)
        {
            long first = start + RoundUp(shape[0]);
            _farPlaces[window] = ((long)thread << 32) + _far[thread].Windows;
            _far[thread].Add((uint*)_columns.Pointer + first, at - first, (uint)(_map.OwnStart + window * Simd.Window));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Copy(CsrMatrix csr, long link, long length, long at, int stride, long padded)
    {
        int* from = csr.Columns.Pointer + link;
        int* to = _columns.Pointer + at;
        if (_map.PlaceOf is { } placeOf)
        {
            for (long i = 0; i < length; i++)
                to[i * stride] = placeOf(from[i]);
        }
        else
        {
            for (long i = 0; i < length; i++)
                to[i * stride] = from[i];
        }

        for (long i = length; i < padded; i++)
            to[i * stride] = _map.ZeroColumn;
        for (long i = 0; _weights is not null && i < length; i++)
            _weights.Pointer[at + i * stride] = csr.Weights!.Pointer[link + i];
    }
}

using System.Runtime.CompilerServices;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>
/// One thread's current diagonal block, copied for Gauss-Seidel: zᵢ ← keep·zᵢ + constantᵢ + gainᵢ·Σ z[column].
/// Rows keep their order, for sorting them by length as the multiply does costs half the convergence. Each is
/// padded to whole fours instead, which removes most of CSR's mispredicted branches.
/// </summary>
internal sealed unsafe class SweepBlock : IDisposable
{
    private readonly SweepField _field;
    private readonly PageRankProblem _problem;
    private readonly CsrMatrix _csr;
    private readonly Vector _scale;
    private readonly double _omega;
    private readonly int _firstSlot;
    private readonly int _slots;
    private readonly Arena _arena = new();
    private readonly NativeArray<uint> _columns;
    private readonly NativeArray<uint> _fours;
    private readonly Vector? _weights;
    private readonly Vector _constants;
    private readonly Vector _gains;
    private readonly NativeArray<float> _degrees;

    private readonly NativeArray<Publication> _published;
    private readonly FarReads _far;
    private long _cursor;

    /// <param name="omega">SOR's relaxation factor; 1 for Gauss-Seidel.</param>
    public SweepBlock(SweepField field, int thread, double omega)
    {
        _field = field;
        _problem = field.Problem;
        _csr = _problem.Matrix.Csr;
        _scale = _problem.Matrix.Scale;
        _omega = omega;
        int first = field.Shares.Starts[thread];
        _firstSlot = first;
        _slots = field.Shares.Counts[thread];
        Values = field.Z.Pointer + field.WorkStart(thread);

        // Room for the largest block there could be. Only the part in use is ever backed by memory.
        long entries = _csr.Offsets[first + _slots] - _csr.Offsets[first] + 4L * _slots;
        _columns = _arena.New<uint>(entries);
        _weights = _csr.Weights is null ? null : _arena.New<double>(entries);
        _fours = _arena.New<uint>(_slots);
        _degrees = _arena.New<float>(_slots);
        _published = _arena.New<Publication>(0);
        _constants = _arena.New<double>(_slots);
        _gains = _arena.New<double>(_slots);
        _far = _arena.Own(new FarReads());
    }

    public int Rows { get; private set; }

    /// <summary>The links in the block, padding aside.</summary>
    public long Links { get; private set; }

    /// <summary>z for the block's rows.</summary>
    public double* Values { get; }

    /// <summary>What turns z into y for each row, and 0 past the last.</summary>
    public float* Degrees => _degrees.Pointer;

    /// <summary>Copies a block's rows, in the order of the sweep. Returns the links that went into constants.</summary>
    /// <param name="settled">Whether all sources outside the block are final, so that their sum is a constant.</param>
    public long Build(ReadOnlySpan<int> rows, bool settled)
    {
        uint start = (uint)(Values - _field.Z.Pointer);
        for (int i = 0; i < rows.Length; i++)
            _field.Places[rows[i]] = start + (uint)i;

        Rows = rows.Length;
        Links = 0;
        _published.Resize(0);
        _far.Clear();
        bool outgrowsCache = (settled ? rows.Length : _field.Zero) >= FarReads.WorthFrom;
        long at = 0;
        long all = 0;
        long window = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            int row = rows[i];
            (long count, double self, double outside) = settled switch
            {
                _ when _weights is not null => CopyWeighted(row, at, settled),
                true => CopyInside(row, _columns.Pointer + at),
                false => CopyAll(row, _columns.Pointer + at),
            };
            uint* padding = _columns.Pointer + at + count;
            padding[0] = padding[1] = padding[2] = padding[3] = _field.Zero;
            _fours.Pointer[i] = (uint)Math.Max(1, (count + 3) >> 2);
            at += 4L * _fours.Pointer[i];
            Links += count;
            all += _csr.Offsets[row + 1] - _csr.Offsets[row];

            double unit = Unit(row);
            double gain = _omega * unit / (1 - _problem.Alpha * self * _scale[row]);
            _gains.Pointer[i] = gain * _problem.Alpha;
            _constants.Pointer[i] = gain * (Source(row) + _problem.Alpha * outside);
            _degrees.Pointer[i] = 1 / (float)unit;
            if (!settled && _field.Shared[row])
                _published.Add(new Publication((uint)(row), start + (uint)i));
            if (outgrowsCache && ((i + 1) % Simd.Window == 0 || i + 1 == rows.Length))
            {
                _far.Add(_columns.Pointer + window, at - window, start + (uint)(_far.Windows * Simd.Window));
                _far.EndWindow();
                window = at;
            }
        }

        new Span<float>(Degrees + Rows, 8).Clear();
        foreach (int row in rows)
            _field.Places[row] = 0;
        return all - Links;
    }

    /// <summary>Starts from y = factor·x.</summary>
    public void Start(ReadOnlySpan<int> rows, Vector x, double factor)
    {
        for (int i = 0; i < rows.Length; i++)
            Values[i] = factor * x[rows[i]] * Unit(rows[i]);
        new Span<double>(Values + rows.Length, 8).Clear();
    }

    /// <summary>
    /// Sweeps a window of rows, and writes how each changed. Calls must go through the block in order.
    /// </summary>
    public void Sweep(int first, int rows, double* change)
    {
        _cursor = first == 0 ? 0 : _cursor;
        if (_far.Windows > 0)
            _far.Fetch(first / Simd.Window, _field.Z.Pointer, Values + first);
        _cursor = _weights is null ? SweepPlain(first, rows, change) : SweepWeighted(first, rows, change);
        new Span<double>(change + rows, 8).Clear();
    }

    /// <summary>Lets other threads and ranks see the rows that they read.</summary>
    public void Publish()
    {
        double* z = _field.Z.Pointer;
        foreach (Publication row in _published.Span)
            z[row.Slot] = z[row.Place];
    }

    /// <summary>Makes the block's values final, and writes them to y.</summary>
    public void Finish(ReadOnlySpan<int> rows, Vector y)
    {
        double* own = _field.Z.Pointer;
        for (int i = 0; i < rows.Length; i++)
            y[rows[i]] = (own[rows[i]] = Values[i]) / Unit(rows[i]);
    }

    /// <summary>Solves a block of one row, all of whose other sources are final. Returns its links.</summary>
    public long SolveAlone(int row, Vector y)
    {
        double* z = _field.Z.Pointer;
        int* sources = _csr.Columns.Pointer;
        long first = _csr.Offsets[row];
        long end = _csr.Offsets[row + 1];
        int own = row;
        double sum = 0;
        double self = 0;
        for (long link = first; link < end; link++)
        {
            int source = sources[link];
            if (source == own)
                self += _weights is null ? 1 : _csr.Weights![link];
            else
                sum += _weights is null ? z[source] : z[source] * ScaledWeight(link);
        }

        y[row] = (Source(row) + _problem.Alpha * sum) / (1 - _problem.Alpha * self * _scale[row]);
        z[own] = y[row] * Unit(row);
        return end - first;
    }

    public void Dispose() => _arena.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Unit(int row) => _weights is null && _scale[row] is > 0 and double scale ? scale : 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Source(int row) => _problem.Teleport[row] * _problem.Matrix.Pages;

    private double ScaledWeight(long link) => _csr.Weights![link] * _field.SlotScales![_csr.Columns[link]];

    /// <summary>
    /// Copies a row whose sources in this thread are all in the block. The others are read where they are published.
    /// </summary>
    private (long Count, double Self, double Outside) CopyAll(int row, uint* columns)
    {
        uint* places = _field.Places.Pointer;
        uint* next = columns;
        int* first = _csr.Columns.Pointer + _csr.Offsets[row];
        int* end = _csr.Columns.Pointer + _csr.Offsets[row + 1];
        int own = row;
        int firstSlot = _firstSlot;
        uint slots = (uint)_slots;
        long lead = Math.Min(Prefetch.Lead, _csr.Links - _csr.Offsets[row + 1]);
        for (int* link = first; link < end; link++)
        {
            Prefetch.Near(places + link[lead]);
            int source = *link;
            *next = (uint)(source - firstSlot) < slots ? places[source] : (uint)source;
            next += source != own ? 1 : 0;
        }

        return (next - columns, end - first - (next - columns), 0);
    }

    private (long Count, double Self, double Outside) CopyInside(int row, uint* columns)
    {
        uint* places = _field.Places.Pointer;
        uint* next = columns;
        int* end = _csr.Columns.Pointer + _csr.Offsets[row + 1];
        int own = row;
        int firstSlot = _firstSlot;
        uint slots = (uint)_slots;
        double* z = _field.Z.Pointer;
        double outside = 0;
        int self = 0;
        for (int* link = _csr.Columns.Pointer + _csr.Offsets[row]; link < end; link++)
        {
            int source = *link;
            if ((uint)(source - firstSlot) >= slots || (*next = places[source]) == 0)
            {
                outside += z[source];
                continue;
            }

            self += source == own ? 1 : 0;
            next += source != own ? 1 : 0;
        }

        return (next - columns, self, outside);
    }

    private (long Count, double Self, double Outside) CopyWeighted(int row, long at, bool settled)
    {
        long count = 0;
        double self = 0;
        double outside = 0;
        for (long link = _csr.Offsets[row]; link < _csr.Offsets[row + 1]; link++)
        {
            int source = _csr.Columns[link];
            int sourceRow = source;
            uint place = (uint)(source - _firstSlot) < (uint)_slots ? _field.Places[sourceRow] : 0;
            if (sourceRow == row)
            {
                self += _csr.Weights![link];
            }
            else if (place == 0 && settled)
            {
                outside += _field.Z[source] * ScaledWeight(link);
            }
            else
            {
                _columns[at + count] = place == 0 ? (uint)source : place;
                _weights![at + count++] = ScaledWeight(link);
            }
        }

        return (count, self, outside);
    }

    private long SweepPlain(int first, int rows, double* change)
    {
        double* z = _field.Z.Pointer;
        double* values = Values + first;
        double* constants = _constants.Pointer + first;
        double* gains = _gains.Pointer + first;
        uint* column = _columns.Pointer + _cursor;
        uint* fours = _fours.Pointer + first;
        double keep = 1 - _omega;
        for (nint i = 0; i < rows; i++)
        {
            uint* end = column + 4 * (nint)fours[i];
            double sum = z[column[0]] + z[column[1]] + (z[column[2]] + z[column[3]]);
            Prefetch.Near(column + 512);
            for (column += 4; column < end; column += 4)
            {
                Prefetch.Near(column + 512);
                sum += z[column[0]] + z[column[1]] + (z[column[2]] + z[column[3]]);
            }

            double old = values[i];
            double value = keep * old + constants[i] + gains[i] * sum;
            values[i] = value;
            change[i] = value - old;
        }

        return column - _columns.Pointer;
    }

    private long SweepWeighted(int first, int rows, double* change)
    {
        double* z = _field.Z.Pointer;
        double* weight = _weights!.Pointer + _cursor;
        uint* column = _columns.Pointer + _cursor;
        for (int i = first; i < first + rows; i++)
        {
            double sum = 0;
            for (uint* end = column + 4 * (nint)_fours.Pointer[i]; column < end; column += 4, weight += 4)
            {
                sum +=
                    weight[0] * z[column[0]]
                    + weight[1] * z[column[1]]
                    + (weight[2] * z[column[2]] + weight[3] * z[column[3]]);
            }
            double old = Values[i];
            Values[i] = (1 - _omega) * old + _constants.Pointer[i] + _gains.Pointer[i] * sum;
            change[i - first] = Values[i] - old;
        }

        return column - _columns.Pointer;
    }

    private readonly record struct Publication(uint Slot, uint Place);
}

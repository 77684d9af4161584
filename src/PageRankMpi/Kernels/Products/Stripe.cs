using System.Numerics;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// Consecutive rows of a <see cref="BlockedMatrix"/>, with their links sorted by block of columns. A link is 32 bits:
/// the slot that it adds to, then its column within the block. Each row has a slot. A long row is dealt out to further
/// slots, so that no sum has more terms than the certificate allows for.
/// </summary>
internal sealed unsafe class Stripe : IDisposable
{
    public const int MostSlots = 1 << (32 - ColumnBits);

    private const int ColumnBits = 14;
    private const int BlockWidth = 1 << ColumnBits;
    private const int Depth = SlicedMatrix.Depth;
    private const int CacheLine = 64;

    private readonly Arena _arena = new();
    private readonly NativeArray<uint> _links;

    /// <summary>Where each block's links start, and then their number.</summary>
    private readonly NativeArray<int> _starts;
    private readonly NativeArray<(int Row, int Slots)> _longRows;

    /// <param name="columns">The stripe's links in the order of the matrix, as columns of the operand.</param>
    /// <param name="width">The length of the operand.</param>
    public Stripe(CsrMatrix csr, int first, int rows, ReadOnlySpan<int> columns, long width)
    {
        First = first;
        Rows = Slots = rows;
        _links = _arena.New<uint>(columns.Length);
        _longRows = _arena.New<(int, int)>(0);
        _starts = _arena.New<int>((width >> ColumnBits) + 2);
        Span<int> starts = _starts.Span;
        foreach (int column in columns)
            starts[(column >>> ColumnBits) + 1]++;
        for (int block = 1; block < starts.Length; block++)
            starts[block] += starts[block - 1];

        using NativeArray<int> next = _starts.Clone();
        for (int row = 0; row < rows; row++)
        {
            int length = csr.Row(first + row).Length;
            int further = FurtherSlots(length);
            Deal(columns[..length], further == 0 ? row : Slots, Math.Max(1, further), next.Pointer);
            columns = columns[length..];
            if (further > 0)
                _longRows.Add((row, further));
            Slots += further;
        }
    }

    public int First { get; }

    public int Rows { get; }

    public int Slots { get; }

    public static int FurtherSlots(int length) => length <= Depth ? 0 : (length - 1) / Depth + 1;

    /// <summary>Leaves the product of each row with z in its slot.</summary>
    public void Multiply<T>(T* z, T* slots)
        where T : unmanaged, IFloatingPoint<T>
    {
        new Span<T>(slots, Slots).Clear();
        for (int block = 0; block + 1 < _starts.Length; block++)
        {
            T* part = z + (long)block * BlockWidth;
            AddBlock(_links.Pointer + _starts[block], _links.Pointer + _starts[block + 1], part, slots);
        }

        T* further = slots + Rows;
        foreach ((int row, int count) in _longRows.Span)
        {
            CompensatedSum sum = default;
            for (T* end = further + count; further < end; further++)
                sum.Add(double.CreateTruncating(*further));
            slots[row] = T.CreateTruncating(sum.Value);
        }
    }

    public void Dispose() => _arena.Dispose();

    /// <summary>The next block of z is asked for meanwhile, since it will be read in no order.</summary>
    private static void AddBlock<T>(uint* link, uint* end, T* z, T* slots)
        where T : unmanaged, IFloatingPoint<T>
    {
        byte* ahead = (byte*)(z + BlockWidth);
        byte* last = (byte*)(z + 2 * BlockWidth);
        for (; link + 4 <= end; link += 4)
        {
            Prefetch.Far(ahead);
            ahead += ahead < last ? CacheLine : 0;
            (uint a, uint b, uint c, uint d) = (link[0], link[1], link[2], link[3]);
            slots[a >> ColumnBits] += z[a % BlockWidth];
            slots[b >> ColumnBits] += z[b % BlockWidth];
            slots[c >> ColumnBits] += z[c % BlockWidth];
            slots[d >> ColumnBits] += z[d % BlockWidth];
        }

        for (; link < end; link++)
            slots[*link >> ColumnBits] += z[*link % BlockWidth];
    }

    /// <summary>A row's links go to its slots in turn, so that one addition need not wait for the last.</summary>
    private void Deal(ReadOnlySpan<int> columns, int firstSlot, int slots, int* next)
    {
        uint* links = _links.Pointer;
        int turn = 0;
        foreach (int column in columns)
        {
            links[next[column >>> ColumnBits]++] =
                ((uint)(firstSlot + turn) << ColumnBits) | ((uint)column % BlockWidth);
            turn = turn + 1 == slots ? 0 : turn + 1;
        }
    }
}

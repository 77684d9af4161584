using System.Runtime.Intrinsics;

namespace PageRankMpi.Kernels;

/// <summary>
/// For each of a run of windows, the cache lines that it reads far from its own rows. Scattered among near reads,
/// each stalls the core for a whole trip to memory. Asked for in one burst beforehand, dozens are in flight at once.
/// </summary>
internal sealed unsafe class FarReads : IDisposable
{
    /// <summary>Entries on either side of a window that are likely to be in cache already.</summary>
    public const int Near = 4 * Simd.Window;

    /// <summary>A shorter vector stays in cache whole.</summary>
    public const int WorthFrom = 1 << 19;

    private const int FilterSize = 1 << 12;

    private readonly NativeArray<uint> _columns = new(0);
    private readonly NativeArray<uint> _recent = new(FilterSize);
    private readonly NativeArray<long> _starts = new(1);

    /// <summary>The links of the window under way.</summary>
    private long _links;

    public int Windows => (int)_starts.Length - 1;

    public void Clear()
    {
        _columns.Resize(0);
        _starts.Resize(1);
    }

    /// <summary>Adds links of the window under way.</summary>
    /// <param name="own">The column of the window's first row.</param>
    public void Add(uint* columns, long links, uint own)
    {
        long count = _columns.Length;
        _links += links;
        _columns.Resize(count + links);
        uint* far = _columns.Pointer;
        Vector256<uint> nearest = Vector256.Create(own - Near);
        Vector256<uint> reach = Vector256.Create<uint>(2 * Near + Simd.Window);
        for (long first = 0; first < links; first += 8)
        {
            if (Vector256.LessThanAll(Vector256.Load(columns + first) - nearest, reach))
                continue;

            // Without branches: every column is written, and the end moves on only past a far one.
            for (uint* link = columns + first, end = columns + Math.Min(links, first + 8); link < end; link++)
            {
                uint column = far[count] = *link;
                count += column - nearest[0] >= reach[0] ? 1 : 0;
            }
        }

        _columns.Resize(count);
    }

    /// <summary>Keeps one read of each cache line, and begins the next window.</summary>
    public void EndWindow()
    {
        long start = _starts[Windows];
        long kept = 0;
        uint* far = _columns.Pointer + start;
        uint* recent = _recent.Pointer;
        for (long i = 0, count = _columns.Length - start; i < count; i++)
        {
            uint line = (far[kept] = far[i]) >> 3;
            kept += recent[line % FilterSize] != line ? 1 : 0;
            recent[line % FilterSize] = line;
        }

        // Where most reads are far they overlap by themselves, and a burst would overflow the cache.
        _columns.Resize(start + (kept > Math.Min(_links / 3, Near) ? 0 : kept));
        _starts.Add(_columns.Length);
        _links = 0;
    }

    /// <param name="own">The entry of the window's first row.</param>
    public void Fetch<T>(int window, T* z, T* own)
        where T : unmanaged
    {
        // The near entries are first read in no order, so the hardware does not see that they are a stream.
        for (int i = 0; i < Simd.Window; i += 64 / sizeof(T))
            Prefetch.Far(own + 3 * Simd.Window + i);
        for (
            uint* column = _columns.Pointer + _starts[window], end = _columns.Pointer + _starts[window + 1];
            column < end;
            column++
        )
        {
            Prefetch.Far(z + *column);
        }
    }

    public void Dispose()
    {
        _columns.Dispose();
        _recent.Dispose();
        _starts.Dispose();
    }
}

using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

/// <summary>
/// For each window of rows, the cache lines that it reads far from its own. Scattered among near reads, each
/// stalls the core for a whole trip to memory. Asked for in one burst beforehand, dozens are in flight at once.
/// </summary>
internal sealed unsafe class FarReads : IDisposable
{
    /// <summary>Entries on either side of a window that are likely to be in cache already.</summary>
    private const int Near = 4 * Simd.Window;

    private const int SmallVector = 1 << 19, FilterSize = 1 << 12;

    private readonly int _ownStart;
    private readonly NativeArray<int>[] _lists;
    private readonly NativeArray<Stretch> _windows;

    /// <param name="ownStart">The column of the block's first row.</param>
    public FarReads(RowBlock block, int ownStart, int slots, Team team)
    {
        _ownStart = ownStart;
        _windows = new NativeArray<Stretch>(Simd.Windows(block.Rows));
        _lists = new NativeArray<int>[team.Size];
        team.Run(thread =>
        {
            NativeArray<int> list = _lists[thread] = new NativeArray<int>(0);
            int[] recent = new int[FilterSize];
            (long first, long end) = team.Share(slots < SmallVector ? 0 : _windows.Length, thread);
            for (long window = first; window < end; window++)
            {
                long start = list.Length, row = window * Simd.Window, from = block.Offsets[row], links = block.Offsets[Math.Min(block.Rows, row + Simd.Window)] - from;
                Collect(block.Sources.Pointer + from, links, (int)(ownStart + row - Near), recent, list);

                // Where most reads are far they overlap by themselves, and a burst would overflow the cache.
                if (list.Length - start > Math.Min(links / 3, 4 * Simd.Window))
                    list.Resize(start);
                _windows[window] = new Stretch(thread, (int)(list.Length - start), start);
            }
        });
    }

    public void Prefetch(int window, double* z)
    {
        // The near entries are first read in no order, so the hardware does not see that they are a stream.
        double* ahead = z + _ownStart + (window + 3L) * Simd.Window;
        for (int i = 0; i < Simd.Window; i += 8)
            Gathers.PrefetchFar(ahead + i);

        Stretch stretch = _windows[window];
        int* columns = _lists[stretch.List].Pointer + stretch.Start;
        for (int i = 0; i < stretch.Count; i++)
            Gathers.PrefetchFar(z + columns[i]);
    }

    public void Dispose()
    {
        _windows.Dispose();
        Array.ForEach(_lists, list => list.Dispose());
    }

    private static void Collect(int* columns, long links, int nearStart, int[] recent, NativeArray<int> list)
    {
        // Without branches: every column is written, and the end moves on only past a far one.
        long start = list.Length, count = 0, kept = 0;
        list.Resize(start + links);
        int* far = list.Pointer + start;
        for (long link = 0; link < links; link++)
        {
            far[count] = columns[link];
            count += (uint)(columns[link] - nearStart) >= 2 * Near + Simd.Window ? 1 : 0;
        }

        for (long i = 0; i < count; i++)
        {
            int line = far[i] >> 3;
            far[kept] = far[i];
            kept += recent[line & (FilterSize - 1)] != line ? 1 : 0;
            recent[line & (FilterSize - 1)] = line;
        }

        list.Resize(start + kept);
    }

    private readonly record struct Stretch(int List, int Count, long Start);
}

using System.Runtime.InteropServices;
using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// Gives 32-bit codes to the 64-bit pages that one rank's links come from, and in the end their columns.
/// </summary>
internal sealed class WideSources(Partition partition, int rank)
{
    private Dictionary<long, int> _codes = [];
    private long[] _sorted = [];

    /// <summary>Codes count the pages in order of arrival.</summary>
    public int CodeOf(PageId page)
    {
        if (_codes.Count >= Partition.MostRows - partition.Counts[rank])
            throw new InputException("a process has links from more pages than it can number; start more processes");
        ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(_codes, page.Number, out bool known);
        if (!known)
            code = _codes.Count - 1;
        return code;
    }

    /// <summary>Ends the arrivals. Returns for each code the place of its page among those that have arrived.</summary>
    public int[] Sort()
    {
        _sorted = [.. _codes.Keys];
        int[] codes = [.. _codes.Values];
        _codes = [];
        Array.Sort(_sorted, codes);
        int[] places = new int[codes.Length];
        for (int place = 0; place < codes.Length; place++)
            places[codes[place]] = place;
        return places;
    }

    /// <summary>The block of rows whose sources are such places. They become columns.</summary>
    public RowBlock Block(NativeArray<long> offsets, NativeArray<int> sources, Vector? weights)
    {
        PageId first = partition.First(rank);
        int rows = partition.Counts[rank];
        var ghosts = new NativeArray<PageId>(0);
        int[] columns = new int[_sorted.Length];
        for (int place = 0; place < columns.Length; place++)
        {
            long row = _sorted[place] - first.Number;
            bool isOwn = row >= 0 && row < rows;
            columns[place] = (int)(isOwn ? row : rows + ghosts.Length);
            if (!isOwn)
                ghosts.Add(new PageId(_sorted[place]));
        }
        for (long link = 0; link < sources.Length; link++)
            sources[link] = columns[sources[link]];
        return new RowBlock(partition, rank, offsets, sources, weights) { Ghosts = ghosts };
    }
}

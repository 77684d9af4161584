using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>Cuts the pages into blocks of equal work, without any rank holding an entry for every page.</summary>
internal static class LinkCuts
{
    private const int HistogramBits = 14;
    private const int SamplesPerList = 1 << 20;
    private const int Cells = 1 << 15;
    private const int FewestCellsPerRank = 256;

    /// <summary>A partition good enough to build under, from a histogram of a sample of the links.</summary>
    /// <param name="pageOf">The place of a link's end among the pages.</param>
    /// <param name="loadOf">The work of so many links and rows.</param>
    public static Partition Rough(
        ICommunicator world,
        long pages,
        LinkList[] lists,
        Func<int, long> pageOf,
        Func<long, long, long> loadOf
    )
    {
        if (world.Size == 1)
            return Partition.FromStarts([0, pages]);
        int shift = Math.Max(0, (int)long.Log2(pages) + 1 - HistogramBits);
        int bins = (int)(pages >> shift) + 1;
        long[] before = new long[bins + 1];
        foreach (LinkList list in lists)
        {
            long stride = list.Count / SamplesPerList + 1;
            for (long i = 0; i < list.Count; i += stride)
                before[(pageOf(list.Links[i].Target) >> shift) + 1] += stride;
        }
        world.AllReduce(before, Reduction.Sum);
        for (int bin = 1; bin <= bins; bin++)
            before[bin] = before[bin - 1] + Math.Max(1L << shift, loadOf(before[bin], 1L << shift));
        int[] starts = ContiguousCut.Balance(bins, world.Size, bin => before[bin]).Starts;
        return Partition.FromStarts(Array.ConvertAll(starts, bin => Math.Min(pages, (long)bin << shift)));
    }

    /// <summary>
    /// The best cut between cells of rows. A small graph has a cell for each row, and a large one has cells so light
    /// that the cut is within a fraction of a percent of the best.
    /// </summary>
    public static Partition Fine(ICommunicator world, RowBlock block, Func<int, long> loadOfRow)
    {
        long total = 0;
        for (int row = 0; row < block.Rows; row++)
            total += loadOfRow(row);
        int cells = Math.Max(FewestCellsPerRank, Cells / world.Size);
        long heaviest = block.Rows <= cells ? -1 : total / cells;

        List<Cell> own = [];
        long load = world.Concatenate<long>([total])[..world.Rank].Sum();
        for (int row = 0; row < block.Rows; row++)
        {
            long next = load + loadOfRow(row);
            if (row == 0 || next - own[^1].LoadBefore > heaviest)
                own.Add(new Cell((block.First + row).Number, load));
            load = next;
        }
        Cell[] all = [.. world.Concatenate<Cell>([.. own]), new Cell(block.Partition.Pages, world.Sum(total))];
        int[] starts = ContiguousCut.Balance(all.Length - 1, world.Size, cell => all[cell].LoadBefore).Starts;
        return Partition.FromStarts(Array.ConvertAll(starts, cell => all[cell].FirstPage));
    }

    private readonly record struct Cell(long FirstPage, long LoadBefore);
}

using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>Sends links to the ranks that own their targets, and sorts them into rows.</summary>
internal static class RowBlockBuilder
{
    private const int HistogramBits = 14;

    /// <summary>Builds the block of a partition. The lists are used up.</summary>
    public static RowBlock Build(Machine machine, Partition partition, LinkList[] lists, Duplicates duplicates)
    {
        using var arena = new Arena();
        foreach (LinkList list in lists)
            arena.Own(list);
        if (machine.World.Size > 1)
            lists = [arena.Own(Send(machine.World, lists, link => partition.Owner(new PageId(link.Target))))];

        RowBlock block = Scatter(machine, partition, lists);
        arena.Dispose();
        bool repeats = SortRows(machine.Team, block);
        return repeats && duplicates == Duplicates.Merge ? MergeRepeats(machine.World.Rank, block) : block;
    }

    /// <summary>A partition that spreads the links well enough to build under, found from a coarse histogram.</summary>
    public static Partition Rough(ICommunicator world, int pages, LinkList[] lists)
    {
        if (world.Size == 1)
            return Partition.EqualRows(pages, 1);
        int shift = Math.Max(0, int.Log2(pages) + 1 - HistogramBits);
        int bins = (pages >> shift) + 1;
        long[] before = new long[bins + 1];
        foreach (LinkList list in lists)
        {
            for (long i = 0; i < list.Count; i++)
                before[(list.Links[i].Target >> shift) + 1]++;
        }

        world.AllReduce(before, Reduction.Sum);
        for (int bin = 1; bin <= bins; bin++)
            before[bin] += before[bin - 1] + (1L << shift);
        int[] starts = ContiguousCut.Balance(bins, world.Size, bin => before[bin]).Starts;
        return new Partition(
            new Ranges(Array.ConvertAll(starts, bin => (int)Math.Min(pages, (long)bin << shift))).Counts
        );
    }

    /// <summary>Sends each link to a rank, and returns those that arrive. The lists are used up.</summary>
    public static LinkList Send(ICommunicator world, LinkList[] lists, Func<Link, int> rankOf)
    {
        long[] counts = new long[world.Size];
        long[] next = new long[world.Size];
        foreach (LinkList list in lists)
        {
            for (long i = 0; i < list.Count; i++)
                counts[rankOf(list.Links[i])]++;
        }

        for (int peer = 1; peer < world.Size; peer++)
            next[peer] = next[peer - 1] + counts[peer - 1];
        using var links = new NativeArray<Link>(counts.Sum());
        using Vector? weights = lists[0].Weights is null ? null : new Vector(links.Length);
        foreach (LinkList list in lists)
        {
            for (long i = 0; i < list.Count; i++)
            {
                long place = next[rankOf(list.Links[i])]++;
                links[place] = list.Links[i];
                weights?[place] = list.Weights![i];
            }

            list.Dispose();
        }

        long[] arriving = world.SwapCounts(counts);
        return new LinkList(
            world.AllToAll(links, counts, arriving),
            weights is null ? null : world.AllToAll(weights, counts, arriving)
        );
    }

    /// <summary>A counting sort by target, which keeps the order of the input within each row.</summary>
    private static RowBlock Scatter(Machine machine, Partition partition, LinkList[] lists)
    {
        int first = checked((int)partition.First(machine.World.Rank).Number);
        int rows = partition.Counts[machine.World.Rank];
        var offsets = new NativeArray<long>(rows + 2L);
        foreach (LinkList list in lists)
            CountRows(list.Links, offsets.Slice(2, rows), first);
        for (long row = 2; row < offsets.Length; row++)
            offsets[row] += offsets[row - 1];

        var sources = new NativeArray<int>(offsets[rows + 1]);
        Vector? weights = lists[0].Weights is null ? null : new Vector(sources.Length);
        foreach (LinkList list in lists)
            Place(list, offsets.Slice(1, rows), first, sources, weights);
        offsets.Resize(rows + 1L);
        return new RowBlock(partition, machine.World.Rank, offsets, sources, weights);
    }

    private static void CountRows(NativeArray<Link> links, Span<long> counts, int first)
    {
        for (long i = 0; i < links.Length; i++)
            counts[links[i].Target - first]++;
    }

    private static void Place(LinkList list, Span<long> next, int first, NativeArray<int> sources, Vector? weights)
    {
        NativeArray<Link> links = list.Links;
        for (long i = 0; i < links.Length; i++)
        {
            if (i + Prefetch.Lead < links.Length)
                Prefetch.Entry(sources, next[links[i + Prefetch.Lead].Target - first]);
            Link link = links[i];
            long place = next[link.Target - first]++;
            sources[place] = link.Source;
            weights?[place] = list.Weights![i];
        }
    }

    /// <summary>Sorts each row by source, and tells whether any link is repeated.</summary>
    private static bool SortRows(Team team, RowBlock block)
    {
        bool repeats = false;
        team.Run(thread =>
        {
            (long start, long end) = team.Share(block.Rows, thread);
            for (int row = (int)start; row < end; row++)
            {
                Span<int> sources = block.Row(row);
                if (Ascends(sources))
                    continue;
                if (block.Weights is null)
                    sources.Sort();
                else
                    sources.Sort(block.Weights.Slice(block.Offsets[row], sources.Length));
                if (!Ascends(sources))
                    repeats = true;
            }
        });
        return repeats;
    }

    private static bool Ascends(ReadOnlySpan<int> sources)
    {
        for (int i = 1; i < sources.Length; i++)
        {
            if (sources[i] <= sources[i - 1])
                return false;
        }

        return true;
    }

    private static RowBlock MergeRepeats(int rank, RowBlock block)
    {
        NativeArray<long> offsets = block.Offsets;
        NativeArray<int> sources = block.Sources;
        Vector? weights = block.Weights;
        long kept = 0;
        long link = 0;
        for (int row = 0; row < block.Rows; row++)
        {
            for (long end = offsets[row + 1]; link < end; kept++)
            {
                int source = sources[link];
                CompensatedSum weight = default;
                for (; link < end && sources[link] == source; link++)
                    weight.Add(weights?[link] ?? 0);
                sources[kept] = source;
                weights?[kept] = weight.Value;
            }

            offsets[row + 1] = kept;
        }

        sources.Resize(kept);
        weights?.Resize(kept);
        return new RowBlock(block.Partition, rank, offsets, sources, weights);
    }
}

using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs.Names;

/// <summary>Numbers the names that the ranks have met, by a sample sort, so that no rank holds them all.</summary>
internal static class NameDirectory
{
    private const int SamplesPerRank = 64;

    /// <summary>Returns the page number of each of this rank's names, and the labels of all pages.</summary>
    public static (NativeArray<PageId> Pages, Labels Labels) Number(ICommunicator world, NameList names, PageId origin)
    {
        if (world.Size == 1)
        {
            (NameList alone, NativeArray<int> order) = Sorted(names);
            using (order)
                return (PagesAt(origin, order), new TextLabels(Partition.EqualRows(alone.Count, 1), alone));
        }

        using var arena = new Arena();
        (NameList sorted, NativeArray<int> places) = Sorted(names);
        arena.Own(sorted);
        arena.Own(places);
        long[] counts = SplitAmongRanks(world, sorted);
        long[] arriving = world.SwapCounts(counts);

        NameTable distinct = arena.Own(new NameTable());
        NativeArray<int> answers = arena.Own(SendAndIntern(world, sorted, counts, arriving, distinct));
        (NameList own, NativeArray<int> ownPlaces) = Sorted(distinct.Names);
        arena.Own(ownPlaces);
        Partition partition = Partition.FromCounts(world, own.Count).From(origin);
        foreach (ref int answer in answers.Span)
            answer = ownPlaces[answer];
        NativeArray<PageId> pages = arena.Own(PagesAt(partition.First(world.Rank), answers));
        NativeArray<PageId> numbers = arena.Own(world.AllToAll(pages, arriving, counts));
        return (numbers.Gather(places), new TextLabels(partition, own));
    }

    private static NativeArray<PageId> PagesAt(PageId first, NativeArray<int> rows)
    {
        var pages = new NativeArray<PageId>(rows.Length);
        for (long i = 0; i < rows.Length; i++)
            pages[i] = first + rows[i];
        return pages;
    }

    private static (NameList Sorted, NativeArray<int> Places) Sorted(NameList names)
    {
        using NativeArray<int> order = NameOrder.Sort(names);
        var sorted = new NameList();
        var places = new NativeArray<int>(names.Count);
        for (int place = 0; place < names.Count; place++)
        {
            sorted.Add(names[order[place]]);
            places[order[place]] = place;
        }

        return (sorted, places);
    }

    /// <summary>How many of the sorted names go to each rank, by splitters that all ranks agree on.</summary>
    private static long[] SplitAmongRanks(ICommunicator world, NameList sorted)
    {
        using var own = new NameList();
        List<int> lengths = [];
        for (int i = 0, wanted = Math.Min(SamplesPerRank, sorted.Count); i < wanted; i++)
        {
            own.Add(sorted[(int)((long)sorted.Count * i / wanted)]);
            lengths.Add(own[i].Length);
        }

        byte[] bytes = world.Concatenate<byte>(own.Bytes.Span);
        List<byte[]> samples = [];
        int read = 0;
        foreach (int length in world.Concatenate<int>([.. lengths]))
            samples.Add(bytes[read..(read += length)]);
        samples.Sort((left, right) => NameOrder.Compare(left, right));

        long[] counts = new long[world.Size];
        for (int name = 0, peer = 0; name < sorted.Count; name++)
        {
            while (
                peer + 1 < world.Size
                && NameOrder.Compare(sorted[name], samples[(int)((long)samples.Count * (peer + 1) / world.Size)]) >= 0
            )
            {
                peer++;
            }
            counts[peer]++;
        }

        return counts;
    }

    private static NativeArray<int> SendAndIntern(
        ICommunicator world,
        NameList sorted,
        long[] counts,
        long[] arriving,
        NameTable distinct
    )
    {
        using var lengths = new NativeArray<int>(sorted.Count);
        long[] byteCounts = new long[world.Size];
        for (int peer = 0, name = 0; peer < world.Size; peer++)
        {
            for (long end = name + counts[peer]; name < end; name++)
                byteCounts[peer] += lengths[name] = sorted[name].Length;
        }

        using NativeArray<byte> bytes = world.AllToAll(sorted.Bytes, byteCounts);
        NativeArray<int> received = world.AllToAll(lengths, counts, arriving);
        for (long i = 0, start = 0; i < received.Length; i++)
        {
            int length = received[i];
            received[i] = distinct.Intern(bytes.Slice(start, length));
            start += length;
        }

        return received;
    }
}

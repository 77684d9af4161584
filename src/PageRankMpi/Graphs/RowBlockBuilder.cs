using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// Sends links to the ranks that own their targets, and sorts them into rows. It is a radix sort in two passes: into
/// <see cref="Buckets"/>, and then each bucket within the cache. A link takes 8 bytes in its list, 6 in its bucket and
/// 4 in its row, and each form is freed as the next grows, so the peak is that of the lists.
/// </summary>
internal sealed class RowBlockBuilder
{
    private readonly Machine _machine;
    private readonly ICommunicator _world;
    private readonly Buckets _buckets;
    private readonly BucketedLinks[] _own;
    private readonly RowBlock _block;

    /// <summary>For each of this rank's buckets, the links that each rank has for it, rank after rank.</summary>
    private readonly long[] _counts;
    private long _placed;
    private bool _sawRepeats;

    private RowBlockBuilder(Machine machine, Partition partition, LinkList[] lists, Arena arena)
    {
        _machine = machine;
        _world = machine.World;
        _buckets = new Buckets(partition, _world.Sum(lists.Sum(list => list.Count)));
        bool weighted = lists[0].Weights is not null;
        _own = new BucketedLinks[lists.Length];
        machine.Team.Run(thread =>
        {
            for (int list = thread; list < lists.Length; list += machine.Team.Size)
                _own[list] = new BucketedLinks(lists[list], _buckets);
        });
        Array.ForEach(_own, links => arena.Own(links));

        _counts = SwapCounts();
        _block = RowBlock.Unfilled(partition, _world.Rank, _counts.Sum(), weighted);
    }

    /// <summary>Builds the block of a partition, with each row in order of source. The lists are used up.</summary>
    public static RowBlock Build(Machine machine, Partition partition, LinkList[] lists, Duplicates duplicates)
    {
        using var arena = new Arena();
        foreach (LinkList list in lists)
            arena.Own(list);
        var builder = new RowBlockBuilder(machine, partition, lists, arena);
        for (int round = 0; round < builder._buckets.Rounds; round++)
            builder.SortRound(round);
        if (builder._sawRepeats && duplicates == Duplicates.Merge)
            builder._block.MergeRepeats();
        return builder._block;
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

    private long[] SwapCounts()
    {
        using var own = new NativeArray<long>(_buckets.Count);
        for (int bucket = 0; bucket < own.Length; bucket++)
            own[bucket] = _own.Sum(links => links.Count(bucket));
        long[] buckets = PerRank(rank => _buckets.First(rank, _buckets.Rounds) - _buckets.First(rank, 0));
        using NativeArray<long> all = _world.AllToAll(own, buckets, PerRank(_ => buckets[_world.Rank]));
        return all.Span.ToArray();
    }

    private long[] PerRank(Func<int, long> valueOf) => [.. Enumerable.Range(0, _world.Size).Select(valueOf)];

    private long CountFrom(int rank, int bucket) =>
        _counts[rank * (_counts.Length / _world.Size) + bucket - _buckets.First(_world.Rank, 0)];

    /// <summary>
    /// Links keep the order of the ranks and threads that read them, so sorted input gives sorted rows.
    /// </summary>
    private void SortRound(int round)
    {
        int[] buckets = [.. _buckets.In(_world.Rank, round)];
        using PackedLinks arrived = Exchange(round);
        List<LinkRun>[] runs = Array.ConvertAll(buckets, _ => new List<LinkRun>());
        for (int rank = 0; rank < _world.Size; rank++)
        {
            foreach ((int index, int bucket) in buckets.Index())
            {
                if (rank == _world.Rank)
                    runs[index].AddRange(_own.SelectMany(links => links.Runs(bucket)));
                else
                    runs[index].Add(arrived.Take(CountFrom(rank, bucket)));
            }
        }

        long[] starts = new long[buckets.Length];
        for (int index = 0; index < buckets.Length; index++)
        {
            starts[index] = _placed;
            _placed += runs[index].Sum(run => run.Count);
        }
        int taken = 0;
        _machine.Team.Run(_ =>
        {
            while (Interlocked.Increment(ref taken) - 1 is int index && index < buckets.Length)
                SortBucket(buckets[index], runs[index], starts[index]);
        });
        Array.ForEach(_own, links => links.Release(round));
    }

    /// <summary>Sends the other ranks their buckets of a round. The own ones stay where they are.</summary>
    private PackedLinks Exchange(int round)
    {
        long[] leaving = PerRank(rank => RunsFor(rank).Sum(run => run.Count));
        long[] arriving = PerRank(rank =>
            rank == _world.Rank ? 0 : _buckets.In(_world.Rank, round).Sum(bucket => CountFrom(rank, bucket))
        );
        using var sent = new PackedLinks(leaving.Sum(), _block.Weights is not null);
        foreach (LinkRun run in Enumerable.Range(0, _world.Size).SelectMany(RunsFor))
            run.CopyTo(sent.Take(run.Count));
        return sent.AllToAll(_world, leaving, arriving);

        IEnumerable<LinkRun> RunsFor(int rank) =>
            from bucket in rank == _world.Rank ? [] : _buckets.In(rank, round)
            from links in _own
            from run in links.Runs(bucket)
            select run;
    }

    /// <summary>
    /// A counting sort by target. Each row's entry of the offsets is its count, its cursor, then its end.
    /// </summary>
    private unsafe void SortBucket(int bucket, List<LinkRun> runs, long start)
    {
        int first = _buckets.FirstPage(bucket);
        int rows = _buckets.FirstPage(bucket + 1) - first;
        long* ends = _block.Offsets.Pointer + (first - _block.First.Number) + 1;
        foreach (LinkRun run in runs)
        {
            for (long i = 0; i < run.Count; i++)
                ends[(ushort)(run.Targets[i] - first)]++;
        }
        for (long row = 0, before = start; row < rows; row++)
        {
            long count = ends[row];
            ends[row] = before;
            before += count;
        }

        int* sources = _block.Sources.Pointer;
        double* weights = _block.Weights is null ? null : _block.Weights.Pointer;
        foreach (LinkRun run in runs)
        {
            for (long i = 0; i < run.Count; i++)
            {
                long place = ends[(ushort)(run.Targets[i] - first)]++;
                sources[place] = run.Sources[i];
                if (weights != null)
                    weights[place] = run.Weights[i];
            }
        }
        for (int row = 0; row < rows; start = ends[row++])
        {
            if (ends[row] - start > 1)
                SortRow(start, ends[row] - start);
        }
    }

    private void SortRow(long start, long count)
    {
        Span<int> sources = _block.Sources.Slice(start, count);
        if (Ascends(sources))
            return;
        _block.Sort(start, count);
        if (!_sawRepeats && !Ascends(sources))
            _sawRepeats = true;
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
}

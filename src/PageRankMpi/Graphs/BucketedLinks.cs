namespace PageRankMpi.Graphs;

/// <summary>
/// One list's links by bucket, in their order within each. A bucket is a chain of small blocks. Blocks are cut from
/// slabs that belong to one round, so that the memory goes back round by round as the rows grow.
/// </summary>
internal sealed unsafe class BucketedLinks : IDisposable
{
    private const int BlockLinks = 512;

    /// <summary>Just short of whole huge pages, since a native array has some slack.</summary>
    private const int SlabLinks = (1 << 20) - BlockLinks;
    private const int LinksBetweenReleases = 1 << 19;

    private readonly List<LinkRun>[] _chains;
    private readonly List<PackedLinks>[] _slabs;
    private readonly int[] _rounds;
    private readonly long _slabLinks;
    private readonly bool _weighted;

    /// <summary>The list is used up, and gives its memory back as it is read.</summary>
    public BucketedLinks(LinkList list, Buckets buckets)
    {
        _chains = [.. Enumerable.Range(0, buckets.Count).Select(_ => new List<LinkRun>())];
        _slabs = [.. Enumerable.Range(0, buckets.Rounds).Select(_ => new List<PackedLinks>())];
        _rounds = buckets.RoundsOfAll();
        _slabLinks = Math.Min(SlabLinks, list.Count + BlockLinks * Math.Min(list.Count, buckets.Count));
        _weighted = list.Weights is not null;

        using var open = new NativeArray<LinkRun>(buckets.Count);
        open.Span.Fill(new LinkRun { Count = BlockLinks });
        for (long start = 0; start < list.Count; start += LinksBetweenReleases)
        {
            long count = Math.Min(LinksBetweenReleases, list.Count - start);
            Deal(
                list.Links.Slice(start, count),
                _weighted ? list.Weights!.Pointer + start : null,
                buckets,
                open.Pointer
            );
            list.Links.DiscardBefore(start + count);
            list.Weights?.DiscardBefore(start + count);
        }
        for (int bucket = 0; bucket < buckets.Count; bucket++)
            Close(bucket, open[bucket]);
        list.Dispose();
    }

    public List<LinkRun> Runs(int bucket) => _chains[bucket];

    public long Count(int bucket) =>
        _chains[bucket] is [.., LinkRun last] chain ? (chain.Count - 1L) * BlockLinks + last.Count : 0;

    public void Release(int round) => _slabs[round].ForEach(slab => slab.Dispose());

    public void Dispose()
    {
        for (int round = 0; round < _slabs.Length; round++)
            Release(round);
    }

    private void Deal(ReadOnlySpan<Link> links, double* weights, Buckets buckets, LinkRun* open)
    {
        for (int i = 0; i < links.Length; i++)
        {
            Link link = links[i];
            int bucket = buckets.Of(link.Target);
            LinkRun* block = open + bucket;
            if (block->Count == BlockLinks)
                Renew(bucket, block);
            long place = block->Count++;
            block->Sources[place] = link.Source;
            block->Targets[place] = (ushort)link.Target;
            if (weights != null)
                block->Weights[place] = weights[i];
        }
    }

    private void Renew(int bucket, LinkRun* block)
    {
        Close(bucket, *block);
        List<PackedLinks> slabs = _slabs[_rounds[bucket]];
        if (slabs is not [.., { Left: >= BlockLinks }])
            slabs.Add(new PackedLinks(_slabLinks, _weighted));
        *block = slabs[^1].Take(BlockLinks) with { Count = 0 };
    }

    private void Close(int bucket, LinkRun block)
    {
        if (block.Sources != null)
            _chains[bucket].Add(block);
    }
}

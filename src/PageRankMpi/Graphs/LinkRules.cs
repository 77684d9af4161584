namespace PageRankMpi.Graphs;

internal enum Duplicates
{
    Merge,
    Count,
}

internal enum SelfLoops
{
    Keep,
    Drop,
}

/// <summary>How the links in a file become the links of the graph.</summary>
internal sealed record LinkRules
{
    public bool Undirected { get; init; }

    public bool Transpose { get; init; }

    public Duplicates Duplicates { get; init; }

    public SelfLoops SelfLoops { get; init; }

    /// <summary>Applies every rule but the one on duplicates, and returns how many links were dropped.</summary>
    public long Apply(LinkList list)
    {
        if (!Undirected && !Transpose && SelfLoops == SelfLoops.Keep && list.Weights is null)
            return 0;
        long count = list.Count;
        long kept = 0;
        for (long i = 0; i < count; i++)
        {
            Link link = list.Links[i];
            if (list.Weights?[i] == 0 || (SelfLoops == SelfLoops.Drop && link.Source == link.Target))
                continue;
            list.Weights?[kept] = list.Weights[i];
            list.Links[kept++] = Transpose ? new Link(link.Target, link.Source) : link;
        }

        list.Links.Resize(kept);
        list.Weights?.Resize(kept);
        for (long i = 0; Undirected && i < kept; i++)
        {
            Link link = list.Links[i];
            if (link.Source != link.Target)
                list.Add(link.Target, link.Source, list.Weights?[i] ?? 1);
        }

        return count - kept;
    }
}

namespace PageRankMpi.Graphs;

/// <summary>A whole graph that can be walked by source, any number of times. </summary>
internal interface IOutLinks
{
    Labels Labels { get; }

    bool Weighted { get; }

    /// <summary>Replaces the list's contents by the links of a page, in order of target.</summary>
    void Read(int page, LinkList links);
}

/// <summary>The links of a one-rank graph, turned round to run by source.</summary>
internal sealed class StoredOutLinks(Graph graph) : IOutLinks
{
    private readonly SourceRows _rows = SourceRows.SharedBy(graph);

    public Labels Labels { get; init; } = graph.Labels;

    public bool Weighted => _rows.Weights is not null;

    public void Read(int page, LinkList links)
    {
        links.Clear();
        ReadOnlySpan<int> targets = _rows.Row(page);
        for (int place = 0; place < targets.Length; place++)
            links.Add(page, targets[place], _rows.WeightOf(page, place));
    }
}

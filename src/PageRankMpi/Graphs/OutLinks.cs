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
    private readonly CsrMatrix _bySource = graph.InLinks.Transposed(graph.Machine).Csr;

    public Labels Labels { get; init; } = graph.Labels;

    public bool Weighted => _bySource.Weights is not null;

    public void Read(int page, LinkList links)
    {
        links.Clear();
        for (long link = _bySource.Offsets[page]; link < _bySource.Offsets[page + 1]; link++)
            links.Add(page, _bySource.Columns[link], _bySource.WeightOf(link));
    }
}

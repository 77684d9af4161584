using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Partitioning.Clusters;

/// <summary>
/// What a sample of the links shows of whether clustering would help. It is the same on any number of ranks.
/// </summary>
/// <param name="Scattered">The share of links that span over a sixteenth of the pages: 0.88 in a random order.</param>
/// <param name="Closure">
/// How much more often a path r → s → t has the short cut r → t than the path from another link's r would. The
/// comparison takes out what hubs alone explain, so it is near 0 for uniform and Kronecker graphs.
/// </param>
internal sealed record ClusterSigns(double Scattered, double Closure)
{
    private const int Samples = 1024;

    /// <summary>Whether the graph has clusters that its numbering does not show.</summary>
    public bool AreHidden => Scattered > 0.5 && Closure > 0.15;

    /// <summary>Every rank calls it.</summary>
    public static ClusterSigns Of(Graph graph)
    {
        if (graph.Links == 0)
            return new ClusterSigns(0, 0);
        ICommunicator world = graph.Machine.World;
        (PageId Source, PageId Target)[] links = world.Concatenate<(PageId, PageId)>([.. OwnSample(graph)]);
        long[] earlier = [.. links.Select((link, i) => SomeSource(graph, link.Source, i)?.Number ?? -1)];
        world.AllReduce(earlier, Reduction.Max);

        long closed = 0;
        for (int i = 0; i < Samples; i++)
        {
            closed += HasLink(graph, new PageId(earlier[i]), links[i].Target) ? 1 : 0;
            closed -= HasLink(graph, new PageId(earlier[(i + Samples / 2) % Samples]), links[i].Target) ? 1 : 0;
        }

        int scattered = links.Count(link => Math.Abs(link.Source - link.Target) > graph.Pages / 16);
        return new ClusterSigns((double)scattered / Samples, (double)world.Sum(closed) / Samples);
    }

    /// <summary>This rank's share of links that are evenly spaced over the whole graph.</summary>
    private static IEnumerable<(PageId Source, PageId Target)> OwnSample(Graph graph)
    {
        ICommunicator world = graph.Machine.World;
        CsrMatrix csr = graph.InLinks.Csr;
        long first = world.Concatenate<long>([csr.Links])[..world.Rank].Sum();
        for (int i = 0; i < Samples; i++)
        {
            long link = (2 * i + 1) * graph.Links / (2 * Samples) - first;
            if (link < 0 || link >= csr.Links)
                continue;
            int row = Ranges.Owner<long>(csr.Offsets.Span, link);
            yield return (graph.Halo.PageOf(csr.Columns[link]), graph.Halo.First + row);
        }
    }

    private static PageId? SomeSource(Graph graph, PageId page, int seed)
    {
        ReadOnlySpan<int> sources = SourcesOf(graph, page);
        return sources.IsEmpty ? null : graph.Halo.PageOf(sources[new SplitMix(0, seed).Below(sources.Length)]);
    }

    /// <summary>False unless the target is this rank's. Rows are in the order of their sources' numbers.</summary>
    private static bool HasLink(Graph graph, PageId source, PageId target) =>
        SourcesOf(graph, target).BinarySearch(new Sought(graph.Halo, source)) >= 0;

    private static ReadOnlySpan<int> SourcesOf(Graph graph, PageId page)
    {
        long row = page - graph.Halo.First;
        return row >= 0 && row < graph.Rows ? graph.InLinks.Csr.Row((int)row) : [];
    }

    private readonly record struct Sought(Halo Halo, PageId Page) : IComparable<int>
    {
        public int CompareTo(int other) => Page.CompareTo(Halo.PageOf(other));
    }
}

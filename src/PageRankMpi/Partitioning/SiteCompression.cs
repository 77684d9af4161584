using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning.Hypergraphs;

namespace PageRankMpi.Partitioning;

/// <summary>
/// Partitions sites in place of pages. Each rank compresses its own rows, and rank 0 gets only what crosses
/// between sites: a graph of sites (SS), a net for each source page (SP), or a net for each target page (PS).
/// </summary>
internal sealed class SiteCompression : IDisposable
{
    /// <summary>
    /// A part is made of at least this many sites, so that it can be balanced, and need not be made of more than the
    /// second.
    /// </summary>
    private const int FewestSitesPerPart = 40;
    private const int MostSitesPerPart = 100;

    private const int GreedyPasses = 3;
    private const int BatchLinks = 256;

    private readonly Arena _arena = new();
    private readonly ICommunicator _world;
    private readonly CsrMatrix _block;

    private readonly Ranges _owners;

    /// <summary>The site, counted over all ranks, of each own page and each ghost.</summary>
    private readonly NativeArray<int> _siteOfColumn;

    private readonly long[] _weights;

    private SiteCompression(Graph graph, int parts)
    {
        _world = graph.Machine.World;
        _block = graph.InLinks.Csr;
        long perPart = (graph.Links + graph.Pages) / parts;
        (_siteOfColumn, List<long> weights) = Sites.Find(
            graph,
            perPart / MostSitesPerPart,
            Math.Max(1, perPart / FewestSitesPerPart)
        );
        _arena.Own(_siteOfColumn);
        _owners = Partition.FromCounts(_world, weights.Count).AsRanges();
        _weights = _world.Concatenate<long>([.. weights]);

        int first = _owners.Starts[_world.Rank];
        foreach (ref int site in _siteOfColumn.Span)
            site += first;
        Ghosts.Fetch(_world, graph.Halo, _siteOfColumn);
    }

    public static NativeArray<int> Assign(Graph graph, PartitionKind form, int parts)
    {
        using var compression = new SiteCompression(graph, parts);
        using NativeArray<int> ofSite =
            form == PartitionKind.Site
                ? compression.SiteBySite(parts)
                : compression.ByNets(graph, parts, netPerSource: form == PartitionKind.SiteSp);
        var ofPage = new NativeArray<int>(graph.Rows);
        for (int row = 0, first = compression._owners.Starts[graph.Machine.World.Rank]; row < ofPage.Length; row++)
            ofPage[row] = ofSite[compression._siteOfColumn[row] - first];
        return ofPage;
    }

    public void Dispose() => _arena.Dispose();

    /// <summary>
    /// The cheap form: the best contiguous cut of the sites, then greedy moves on the graph of sites.
    /// </summary>
    private NativeArray<int> SiteBySite(int parts)
    {
        NativeArray<int> rows = _arena.Own(
            Migration.RowsByPart(_arena.Own(new NativeArray<int>(_siteOfColumn.Slice(0, _block.Rows))))
        );
        NativeArray<int> lengths = _arena.New<int>(0);
        NativeArray<int> neighbours = _arena.New<int>(0);
        NativeArray<int> counts = _arena.New<int>(0);
        int[] linksFrom = new int[_owners.Total];
        for (int next = 0; next < rows.Length; )
        {
            long start = neighbours.Length;
            for (int site = _siteOfColumn[rows[next]]; next < rows.Length && _siteOfColumn[rows[next]] == site; )
                next += CountSources(rows[next], linksFrom, neighbours);
            foreach (int neighbour in neighbours.Slice(start, neighbours.Length - start))
            {
                counts.Add(linksFrom[neighbour]);
                linksFrom[neighbour] = 0;
            }

            lengths.Add((int)(neighbours.Length - start));
        }

        lengths = Gathered(lengths);
        neighbours = Gathered(neighbours);
        counts = Gathered(counts);
        return Partitioners.FromRoot(_world, _owners, () =>
        {
            long[] before = [0, .. _weights];
            for (int site = 1; site < before.Length; site++)
                before[site] += before[site - 1];
            Ranges cut = ContiguousCut.Balance(_weights.Length, parts, site => before[site]);
            int[] answer = [.. Enumerable.Range(0, _weights.Length).Select(cut.Owner)];
            WeightedGraph
                .Symmetric(Lists.FromLengths(lengths.Span, neighbours.Span), counts.Span.ToArray())
                .Improve(
                    answer,
                    _weights,
                    parts,
                    (long)((1 + Partitioners.Imbalance) * before[^1] / parts),
                    GreedyPasses
                );
            return answer;
        });
    }

    /// <summary>
    /// Counts the links from other sites into a run of one site's rows, and returns the run's length. Sources within
    /// the run are dropped with no branch, and the sites of the rest are loaded together, so that their cache misses
    /// overlap.
    /// </summary>
    private int CountSources(int row, int[] linksFrom, NativeArray<int> neighbours)
    {
        ReadOnlySpan<int> siteOfColumn = _siteOfColumn.Span;
        int site = siteOfColumn[row];

        int run = siteOfColumn[row.._block.Rows].IndexOfAnyExcept(site) is >= 0 and int length
            ? length
            : _block.Rows - row;
        Span<int> batch = stackalloc int[BatchLinks];
        for (long link = _block.Offsets[row], end = _block.Offsets[row + run]; link < end; link += BatchLinks)
        {
            int outside = 0;
            foreach (int source in _block.Columns.Slice(link, Math.Min(BatchLinks, end - link)))
            {
                batch[outside] = source;
                outside += (uint)(source - row) >= (uint)run ? 1 : 0;
            }

            foreach (ref int source in batch[..outside])
                source = siteOfColumn[source];
            foreach (int from in batch[..outside])
            {
                if (from != site && linksFrom[from]++ == 0)
                    neighbours.Add(from);
            }
        }

        return run;
    }

    private NativeArray<int> ByNets(Graph graph, int parts, bool netPerSource)
    {
        using var sample = new NetSample(graph, _siteOfColumn, _weights.Length, netPerSource);
        Hypergraph sites = sample.Gather(_weights);
        return Partitioners.FromRoot(_world, _owners, () =>
            RecursiveBisection.Partition(sites, parts, Partitioners.Imbalance, Effort.Quick)
        );
    }

    private NativeArray<T> Gathered<T>(NativeArray<T> own)
        where T : unmanaged => _arena.Own(_world.GatherToRoot(own));
}

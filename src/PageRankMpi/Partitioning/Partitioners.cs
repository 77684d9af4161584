using System.Diagnostics;
using System.IO.Hashing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning.Clusters;
using PageRankMpi.Partitioning.Hypergraphs;

namespace PageRankMpi.Partitioning;

/// <summary>Chooses a part for each page. Every rank calls these, and gets the parts of its own pages.</summary>
internal static class Partitioners
{
    /// <summary>How far above the mean a part's links may be.</summary>
    public const double Imbalance = 0.045;

    /// <summary>Every kind but auto, which is another name for one of them.</summary>
    public static IEnumerable<PartitionKind> All =>
        Enum.GetValues<PartitionKind>().Where(kind => kind != PartitionKind.Auto);

    public static bool IsContiguous(PartitionKind kind) => kind <= PartitionKind.Seams;

    /// <summary>Moves a graph, which was read under a contiguous cut, to the partition that was asked for.</summary>
    /// <param name="saved">A partition file, which takes the place of the kind.</param>
    public static LoadedGraph Apply(LoadedGraph loaded, ReadOptions options, string? saved = null)
    {
        Graph graph = loaded.Graph;
        ICommunicator world = graph.Machine.World;
        var clock = Stopwatch.StartNew();
        PartitionKind kind = AutoPartition.ClustersPay(graph, options) ? PartitionKind.Clusters : options.Partition;
        if (saved is null && (IsContiguous(kind) || world.Size == 1))
            return loaded;

        graph.Partition.RequireNarrow("the partitioners that move pages");

        // Clusters that take the place of a cut balance what it would have.
        int rowCost = options.Partition == PartitionKind.Cost ? options.RowCost : 0;
        bool byClusters = saved is null && kind == PartitionKind.Clusters;
        using ClusterLine? line = byClusters ? new ClusterLine(graph, rowCost) : null;
        using NativeArray<int> parts = saved is null
            ? line?.Cut(world.Size) ?? Assign(graph, kind, world.Size)
            : PartitionFile.Read(graph, saved);
        long moved = world.Sum(parts.Length - parts.Span.Count(world.Rank));
        return loaded with
        {
            Graph = world.Size == 1 ? graph : Migration.Apply(graph, parts, line?.Starts),
            MovedBy = kind,
            Notes = [.. loaded.Notes, $"pages that the partition moved between processes: {moved:N0}"],
            PartitionSeconds = loaded.PartitionSeconds + clock.Elapsed.TotalSeconds,
        };
    }

    /// <inheritdoc cref="Apply(LoadedGraph, ReadOptions, string?)"/>
    public static LoadedGraph Apply(LoadedGraph loaded, PartitionKind kind, string? saved = null) =>
        Apply(loaded, new ReadOptions { Partition = kind }, saved);

    /// <summary>The contiguous kinds need a graph that one rank holds whole.</summary>
    public static NativeArray<int> Assign(Graph graph, PartitionKind kind, int parts) =>
        kind switch
        {
            PartitionKind.Hash => ByHash(graph, parts),
            PartitionKind.Clusters => ByClusters(graph, parts),
            PartitionKind.Graph => OnWholePattern(graph, pattern => Metis.Partition(pattern, parts)),
            PartitionKind.Hypergraph => OnWholePattern(graph, pattern =>
                RecursiveBisection.Partition(Hypergraph.ColumnNets(pattern), parts, Imbalance, Effort.Thorough)
            ),
            PartitionKind.Site or PartitionKind.SiteSp or PartitionKind.SitePs => SiteCompression.Assign(
                graph,
                kind,
                parts
            ),
            PartitionKind.Seams => ByCut(Seams.Near(graph.InLinks.Csr, CutOf(graph, kind, parts))),
            _ => ByCut(CutOf(graph, kind, parts)),
        };

    /// <summary>Runs a serial partitioner on rank 0, and hands each rank its stretch of the answer.</summary>
    public static NativeArray<int> FromRoot(ICommunicator world, Ranges owners, Func<int[]> partition)
    {
        int[] all = [];
        world.OnRoot(() => all = partition());
        using var answer = new NativeArray<int>(all);
        return world.AllToAll(answer, Array.ConvertAll(owners.Counts, count => world.Rank == 0 ? count : 0L));
    }

    private static Ranges CutOf(Graph whole, PartitionKind kind, int parts) =>
        ContiguousCut.Of(kind, whole.Rows, parts, row => whole.InLinks.Csr.Offsets[row], new ReadOptions().RowCost);

    private static NativeArray<int> ByCut(Ranges cut)
    {
        var parts = new NativeArray<int>(cut.Total);
        for (int part = 0; part < cut.Parts; part++)
            parts.Slice(cut.Starts[part], cut.Counts[part]).Fill(part);
        return parts;
    }

    private static NativeArray<int> ByClusters(Graph graph, int count)
    {
        using var line = new ClusterLine(graph);
        return line.Cut(count);
    }

    private static NativeArray<int> ByHash(Graph graph, int count)
    {
        var parts = new NativeArray<int>(graph.Rows);
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        for (int row = 0; row < parts.Length; row++)
            parts[row] = (int)(XxHash3.HashToUInt64(graph.Labels.Of(row, scratch)) % (uint)count);
        return parts;
    }

    private static NativeArray<int> OnWholePattern(Graph graph, Func<Lists, int[]> partition)
    {
        const long MostLinks = 500_000_000;
        ICommunicator world = graph.Machine.World;
        CsrMatrix block = graph.InLinks.Csr;
        if (graph.Links + graph.Pages > MostLinks)
        {
            throw new InputException(
                $"this partitioner runs in one process: found {graph.Links + graph.Pages:N0} links and pages, "
                    + $"expected at most {MostLinks:N0}. Use {JobSetting.Partition} clusters"
            );
        }
        using var lengths = new NativeArray<int>(block.Rows);
        for (int row = 0; row < block.Rows; row++)
            lengths[row] = block.Row(row).Length;
        using NativeArray<int> allLengths = world.GatherToRoot(lengths);
        using var pages = new NativeArray<int>(block.Links);
        for (long link = 0; link < block.Links; link++)
            pages[link] = (int)graph.Halo.PageOf(block.Columns[link]).Number;
        using NativeArray<int> sources = world.GatherToRoot(pages);
        return FromRoot(world, graph.Partition.AsRanges(), () =>
            partition(Lists.FromLengths(allLengths.Span, sources.Span))
        );
    }
}

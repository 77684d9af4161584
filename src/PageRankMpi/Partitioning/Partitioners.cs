using System.Diagnostics;
using System.IO.Hashing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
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

    public static bool IsContiguous(PartitionKind kind) => kind <= PartitionKind.Cost;

    /// <summary>Moves a graph, which was read under a contiguous cut, to the partition that was asked for.</summary>
    /// <param name="saved">A partition file, which takes the place of the kind.</param>
    public static LoadedGraph Apply(LoadedGraph loaded, PartitionKind kind, string? saved = null)
    {
        ICommunicator world = loaded.Graph.Machine.World;
        if (saved is null && (IsContiguous(kind) || world.Size == 1))
            return loaded;
        var clock = Stopwatch.StartNew();
        using NativeArray<int> parts = saved is null
            ? Assign(loaded.Graph, kind, world.Size)
            : PartitionFile.Read(loaded.Graph, saved);
        long moved = world.Sum(parts.Length - parts.Span.Count(world.Rank));
        return loaded with
        {
            Graph = world.Size == 1 ? loaded.Graph : Migration.Apply(loaded.Graph, parts),
            Notes = [.. loaded.Notes, $"pages that the partition moved between ranks: {moved:N0}"],
            PartitionSeconds = loaded.PartitionSeconds + clock.Elapsed.TotalSeconds,
        };
    }

    /// <summary>The contiguous kinds need a graph that one rank holds whole.</summary>
    public static NativeArray<int> Assign(Graph graph, PartitionKind kind, int parts) =>
        kind switch
        {
            PartitionKind.Hash => ByHash(graph, parts),
            PartitionKind.Graph => OnWholePattern(graph, pattern => Metis.Partition(pattern, parts)),
            PartitionKind.Hypergraph => OnWholePattern(graph, pattern =>
                RecursiveBisection.Partition(Hypergraph.ColumnNets(pattern), parts, Imbalance)
            ),
            PartitionKind.Site or PartitionKind.SiteSp or PartitionKind.SitePs => SiteCompression.Assign(
                graph,
                kind,
                parts
            ),
            _ => ByCut(
                ContiguousCut.Of(
                    kind,
                    graph.Rows,
                    parts,
                    row => graph.InLinks.Csr.Offsets[row],
                    new ReadOptions().RowCost
                )
            ),
        };

    /// <summary>Runs a serial partitioner on rank 0, and hands each rank its stretch of the answer.</summary>
    public static NativeArray<int> FromRoot(ICommunicator world, Ranges owners, Func<int[]> partition)
    {
        int[] all = [];
        world.OnRoot(() => all = partition());
        using var answer = new NativeArray<int>(all);
        return world.AllToAll(answer, Array.ConvertAll(owners.Counts, count => world.Rank == 0 ? count : 0L));
    }

    private static NativeArray<int> ByCut(Ranges cut)
    {
        var parts = new NativeArray<int>(cut.Total);
        for (int part = 0; part < cut.Parts; part++)
            parts.Slice(cut.Starts[part], cut.Counts[part]).Fill(part);
        return parts;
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
                $"this partitioner runs on one rank: found {graph.Links + graph.Pages:N0} links and pages, "
                    + $"expected at most {MostLinks:N0}. Use {JobSetting.Partition} site"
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

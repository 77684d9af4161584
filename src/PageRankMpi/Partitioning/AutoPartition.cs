using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning.Clusters;

namespace PageRankMpi.Partitioning;

/// <summary>What <see cref="PartitionKind.Auto"/> means: a cut, and then clusters if they will pay.</summary>
internal static class AutoPartition
{
    /// <summary>Below this, a step costs less than the partitioner's messages.</summary>
    private const long FewestLinks = 500_000;

    /// <summary>A vector of this many pages has left the cache, so that each scattered link is a miss.</summary>
    private const long PagesBeyondCache = 2_000_000;

    private const int StepsToPayInCache = 80;
    private const int StepsToPayBeyondCache = 30;

    /// <summary>Sweeps take far fewer steps than Power, and on one host a large halo costs them little.</summary>
    private const int StepsToPayForSweeps = 120;

    /// <summary>The cut to read a graph under.</summary>
    /// <param name="sweeps">Whether the method needs more steps when more links are cut.</param>
    public static PartitionKind Cut(int ranks, bool sweeps) =>
        ranks > 1 && sweeps ? PartitionKind.Seams : PartitionKind.Cost;

    /// <summary>Every rank calls it.</summary>
    public static bool ClustersPay(Graph graph, ReadOptions options) =>
        graph.Machine.World.Size > 1
        && options.StepsToRepay > 0
        && options.Decomposition == Decomposition.Rows
        && !graph.Partition.IsWide
        && graph.Links >= FewestLinks
        && options.StepsToRepay >= StepsToPay(graph, sweeps: options.Partition == PartitionKind.Seams)
        && ClusterSigns.Of(graph).AreHidden
        && HasRoom(graph, options.Budget);

    private static int StepsToPay(Graph graph, bool sweeps)
    {
        if (sweeps && graph.Machine.World.Hosts.Count == 1)
            return StepsToPayForSweeps;
        return graph.Pages < PagesBeyondCache ? StepsToPayInCache : StepsToPayBeyondCache;
    }

    /// <summary>Whether the search and the migration fit, which need more memory than Power does.</summary>
    private static bool HasRoom(Graph graph, MemoryBudget budget)
    {
        ICommunicator world = graph.Machine.World;
        var migration = new MemoryBudget(Vectors: 14, WholeVectors: 0, LinkCopies: 3);
        long names = world.Reduce((graph.Labels as TextLabels)?.Bytes ?? 0, Reduction.Max);
        return migration.BytesPerRank(graph.Pages, graph.Links, graph.InLinks.IsWeighted, world.Size) + 3 * names
            <= budget.Room(world, graph.HeldBytes);
    }
}

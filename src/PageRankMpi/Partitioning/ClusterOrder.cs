using PageRankMpi.Graphs;
using PageRankMpi.Partitioning.Clusters;

namespace PageRankMpi.Partitioning;

/// <summary>
/// Renumbers a graph for good, in the order of its <see cref="ClusterLine"/>. Stored so, it needs no partitioner on
/// any number of ranks, since every cut into consecutive blocks keeps the clusters together.
/// </summary>
internal static class ClusterOrder
{
    /// <summary>
    /// The same graph, as if it had been read in that order, which uses up the old one. It is null if the old
    /// numbering hides no clusters, for then a new one gains nothing. Every rank calls it.
    /// </summary>
    public static Graph? Of(Graph graph)
    {
        graph.Partition.RequireNarrow("reordering");
        if (!ClusterSigns.Of(graph).AreHidden)
            return null;

        using var line = new ClusterLine(graph);
        using NativeArray<int> parts = line.Cut(graph.Machine.World.Size);
        return Migration.ForGood(graph, parts, line.Starts);
    }
}

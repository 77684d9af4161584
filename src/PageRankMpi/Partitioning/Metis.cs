using PageRankMpi.Partitioning.Hypergraphs;

namespace PageRankMpi.Partitioning;

/// <summary>
/// The graph model: P + Pᵀ, partitioned by METIS so that few links are cut, which only approximates the volume.
/// </summary>
internal static class Metis
{
    public static int[] Partition(Lists rows, int parts)
    {
        int[] weights = [.. Enumerable.Range(0, rows.Count).Select(row => Math.Max(1, rows[row].Length))];
        WeightedGraph graph = WeightedGraph.Symmetric(rows, null);

        // METIS complains on standard output, or worse, when it has next to nothing to divide.
        long total = weights.Sum(weight => (long)weight);
        if (
            MetisLibrary.IsInstalled
            && (
                parts == 1
                || rows.Count < 8 * parts
                || graph.Neighbours.Items.Length == 0
                || weights.Max() > total / parts
            )
        )
        {
            return RecursiveBisection.Partition(
                Hypergraph.ColumnNets(rows),
                parts,
                Partitioners.Imbalance,
                Effort.Thorough
            );
        }
        return MetisLibrary.PartitionKWay(
            graph.Neighbours.Starts,
            graph.Neighbours.Items,
            graph.Weights,
            weights,
            parts,
            Partitioners.Imbalance
        );
    }
}

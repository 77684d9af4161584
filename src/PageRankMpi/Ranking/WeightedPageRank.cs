using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking;

internal enum Model
{
    Pagerank,
    Wpr,
}

/// <summary>
/// Xing and Ghorbani's model. The link from j to i carries the share (Iᵢ/ΣI)·(Oᵢ/ΣO) of j's rank, where I and O count
/// links in and out and the sums run over j's targets. If all of those dangle, the second factor is 0/0, and they
/// share it equally. The shares add up to at most 1; the rest leaks, as the rank of a dangling page does.
/// </summary>
internal static class WeightedPageRank
{
    /// <summary>What the shares and the leak add to the certificate's count of roundings.</summary>
    public const int Roundings = 12;

    /// <summary>
    /// The graph with the shares as its weights. It takes over the links of an unweighted graph, and its labels.
    /// </summary>
    public static Graph Of(Graph graph)
    {
        RowBlock block = graph.Block;
        if (block.Weights is not null)
        {
            throw new InputException(
                "found both --model wpr (which makes its own weights) and --weighted, expected at most one of them"
            );
        }
        using var exchange = new HaloExchange(graph.Machine.World, block.Partition, graph.Halo);
        using Vector targets = SumOverTargets(_ => 1);
        using Vector linksIn = SumOverTargets(row => block.Row(row).Length);
        using Vector linksOut = SumOverTargets(row => graph.OutWeights[row]);

        var shares = new Vector(block.Links);
        for (int row = 0; row < block.Rows; row++)
        {
            for (long link = block.Offsets[row]; link < block.Offsets[row + 1]; link++)
            {
                int slot = exchange.SlotOf(block.Sources[link]);
                shares[link] =
                    block.Row(row).Length
                    / linksIn[slot]
                    * (linksOut[slot] == 0 ? 1 / targets[slot] : graph.OutWeights[row] / linksOut[slot]);
            }
        }

        return new Graph(
            graph.Machine,
            new RowBlock(block.Partition, graph.Machine.World.Rank, block.Offsets, block.Sources, shares),
            graph.Labels
        );

        Vector SumOverTargets(Func<int, double> ofRow)
        {
            var sums = new Vector(exchange.Slots);
            for (int row = 0; row < block.Rows; row++)
            {
                double value = ofRow(row);
                foreach (int source in block.Row(row))
                    sums[exchange.SlotOf(source)] += value;
            }

            exchange.Fold(sums);
            exchange.Complete(sums);
            return sums;
        }
    }
}

using System.IO.Hashing;
using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// Hashes that are sums over pages and links, and so the same on any ranks and under any partition. Real numbers
/// enter rounded to 24 bits, since their last bits depend on the order in which they were added up.
/// </summary>
internal static class Fingerprint
{
    public static long Of(Graph graph)
    {
        RowBlock block = graph.Block;
        using var exchange = new HaloExchange(graph.Machine.World, block.Partition, graph.Halo);
        using var origins = new Vector(exchange.Slots);
        for (int row = 0; row < block.Rows; row++)
            origins[row] = graph.OriginOf(row);
        exchange.Complete(origins);

        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        ulong sum = 0;
        for (int row = 0; row < block.Rows; row++)
        {
            long target = graph.OriginOf(row);
            sum += XxHash3.HashToUInt64(graph.Labels.Of(block.First + row, scratch), target);
            for (long link = block.Offsets[row]; link < block.Offsets[row + 1]; link++)
            {
                sum += Mix(
                    (target << 32) + (long)origins[exchange.SlotOf(block.Sources[link])],
                    block.Weights?[link] ?? 1
                );
            }
        }

        return graph.Machine.World.Sum((long)sum);
    }

    /// <summary>The hash of a value for each page.</summary>
    public static long Of(Graph graph, Func<int, double> valueOfRow)
    {
        ulong sum = 0;
        for (int row = 0; row < graph.Block.Rows; row++)
            sum += Mix(graph.OriginOf(row), valueOfRow(row));
        return graph.Machine.World.Sum((long)sum);
    }

    private static ulong Mix(long key, double value) =>
        new SplitMix((BitConverter.DoubleToUInt64Bits(value) + (1 << 28)) >> 29, key).Next();
}

using System.IO.Hashing;
using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// Hashes that are sums over pages and links, and so the same on any ranks and under any partition. Real numbers
/// enter rounded to 24 bits, since their last bits depend on the order in which they were added up.
/// </summary>
internal static class Fingerprint
{
    /// <summary>The hash of the names and links. Every rank calls it.</summary>
    public static long Of(Graph graph) => graph.InLinks.Layouts.Get(nameof(Fingerprint), () => OfLinks(graph));

    /// <summary>The hash of a value for each page.</summary>
    public static long Of(Graph graph, Func<int, double> valueOfRow)
    {
        ulong sum = 0;
        for (int row = 0; row < graph.Rows; row++)
            sum += Mix(graph.OriginOf(row).Number, valueOfRow(row));
        return graph.Machine.World.Sum((long)sum);
    }

    private static long OfLinks(Graph graph)
    {
        CsrMatrix links = graph.InLinks.Csr;
        using var origins = new Vector(graph.Halo.Columns);
        for (int row = 0; row < graph.Rows; row++)
            origins[row] = graph.OriginOf(row).Number;
        using (var exchange = new HaloExchange(graph.Machine.World, graph.Halo))
            exchange.UpdateGhosts(origins);

        ulong sum = 0;
        graph.Labels.ForEach(graph.Rows, (row, label) =>
            sum += XxHash3.HashToUInt64(label, graph.OriginOf(row).Number)
        );
        for (int row = 0; row < graph.Rows; row++)
        {
            long target = graph.OriginOf(row).Number;

            for (long link = links.Offsets[row]; link < links.Offsets[row + 1]; link++)
                sum += Mix((target << 32) + (long)origins[links.Columns[link]], links.WeightOf(link));
        }

        return graph.Machine.World.Sum((long)sum);
    }

    private static ulong Mix(long key, double value) =>
        new SplitMix((BitConverter.DoubleToUInt64Bits(value) + (1 << 28)) >> 29, key).Next();
}

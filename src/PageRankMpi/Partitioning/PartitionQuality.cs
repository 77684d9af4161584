using PageRankMpi.Graphs;

namespace PageRankMpi.Partitioning;

/// <summary>
/// What a partition would cost under the row layout and the halo exchange. Volumes are vector entries a step.
/// </summary>
/// <param name="LargestVolume">The most that one part sends.</param>
internal sealed record PartitionQuality(
    double LinkImbalance,
    double RowImbalance,
    long Volume,
    long LargestVolume,
    long Messages
)
{
    /// <param name="block">A whole graph.</param>
    public static PartitionQuality Of(CsrMatrix block, NativeArray<int> parts, int count)
    {
        long[] links = new long[count];
        long[] rows = new long[count];
        long[] sent = new long[count];
        int[] lastReceiver = new int[count];
        long messages = 0;
        using var lastReader = new NativeArray<int>(block.Rows);
        using NativeArray<int> order = Migration.RowsByPart(parts);
        foreach (int row in order.Span)
        {
            int part = parts[row];
            rows[part]++;
            links[part] += block.Row(row).Length;
            foreach (int source in block.Row(row))
            {
                int owner = parts[source];
                if (owner == part || lastReader[source] == part + 1)
                    continue;
                messages += lastReceiver[owner] == part + 1 ? 0 : 1;
                lastReader[source] = lastReceiver[owner] = part + 1;
                sent[owner]++;
            }
        }

        return new PartitionQuality(
            block.Links == 0 ? 1 : links.Max() / links.Average(),
            rows.Max() / rows.Average(),
            sent.Sum(),
            sent.Max(),
            messages
        );
    }

    /// <summary>The pages that two partitions put in different parts.</summary>
    public static long Moved(NativeArray<int> from, NativeArray<int> to)
    {
        long moved = 0;
        for (long page = 0; page < from.Length; page++)
            moved += from[page] != to[page] ? 1 : 0;
        return moved;
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Partitioning;

/// <summary>
/// Moves pages to the ranks chosen for them, and renumbers them so that each rank's are consecutive again.
/// </summary>
internal static class Migration
{
    /// <summary>The graph is used up.</summary>
    /// <param name="parts">The new rank of each own page.</param>
    public static Graph Apply(Graph graph, NativeArray<int> parts)
    {
        ICommunicator world = graph.Machine.World;
        RowBlock block = graph.Block;
        using var arena = new Arena();
        arena.Own(graph);
        long[] leaving = new long[world.Size];
        foreach (int part in parts.Span)
            leaving[part]++;
        long[] arriving = world.SwapCounts(leaving);
        var partition = Partition.FromCounts(world, (int)arriving.Sum());

        // Each receiver tells each sender the number that its first page will have.
        long[] firsts = new long[world.Size];
        for (int peer = 0; peer < world.Size; peer++)
            firsts[peer] = peer == 0 ? partition.Starts[world.Rank] : firsts[peer - 1] + arriving[peer - 1];
        long[] next = world.SwapCounts(firsts);
        HaloExchange exchange = arena.Own(new HaloExchange(world, block.Partition, graph.Halo));
        Vector numbers = arena.New<double>(exchange.Slots);
        for (int row = 0; row < block.Rows; row++)
            numbers[row] = next[parts[row]]++;
        exchange.Complete(numbers);

        var links = new LinkList(block.Weights is not null);
        block.CopyTo(links);
        block.Dispose();
        for (long i = 0; i < links.Count; i++)
        {
            links.Links[i] = new Link(
                (int)numbers[exchange.SlotOf(links.Links[i].Source)],
                (int)numbers[links.Links[i].Target - block.First]
            );
        }

        NativeArray<int> order = arena.Own(RowsByPart(parts));
        NativeArray<int> origins = arena.New<int>(block.Rows);
        for (int i = 0; i < block.Rows; i++)
            origins[i] = graph.OriginOf(order[i]);
        var labels = new TextLabels(partition, world.Rank, MoveLabels(graph, order, leaving, arriving));
        return new Graph(
            graph.Machine,
            RowBlockBuilder.Build(graph.Machine, partition, [links], Duplicates.Count),
            labels
        )
        {
            Origins = world.AllToAll(origins, leaving, arriving),
        };
    }

    /// <summary>The rows in order of their parts, and in their own order within each.</summary>
    public static NativeArray<int> RowsByPart(NativeArray<int> parts)
    {
        var rows = new NativeArray<int>(parts.Length);
        bool sorted = true;
        for (int row = 0; row < parts.Length; row++)
        {
            rows[row] = row;
            sorted = sorted && (row == 0 || parts[row - 1] <= parts[row]);
        }
        if (sorted)
            return rows;

        using var keys = new NativeArray<ulong>(parts.Length);
        for (int row = 0; row < parts.Length; row++)
            keys[row] = (ulong)parts[row];
        RadixSort.Sort(keys, rows);
        return rows;
    }

    private static NameList MoveLabels(Graph graph, NativeArray<int> order, long[] leaving, long[] arriving)
    {
        using var names = new NameList();
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        foreach (int row in order.Span)
            names.Add(graph.Labels.Of(graph.Block.First + row, scratch));
        var shift = new RaggedShift(graph.Machine.World, names.Offsets, leaving, arriving);
        return new NameList(shift.Offsets, shift.Move(names.Bytes));
    }
}

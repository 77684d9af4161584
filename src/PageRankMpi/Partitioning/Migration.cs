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
        using var arena = new Arena();
        arena.Own(graph.GiveAway());
        long[] leaving = new long[world.Size];
        foreach (int part in parts.Span)
            leaving[part]++;
        long[] arriving = world.SwapCounts(leaving);
        var partition = Partition.FromCounts(world, (int)arriving.Sum());

        // Each receiver tells each sender the number that its first page will have.
        long[] firsts = new long[world.Size];
        firsts[0] = partition.First(world.Rank).Number;
        for (int peer = 1; peer < world.Size; peer++)
            firsts[peer] = firsts[peer - 1] + arriving[peer - 1];
        long[] next = world.SwapCounts(firsts);
        Vector numbers = arena.New<double>(graph.Halo.Columns);
        for (int row = 0; row < graph.Rows; row++)
            numbers[row] = next[parts[row]]++;
        arena.Own(new HaloExchange(world, graph.Halo)).UpdateGhosts(numbers);
        LinkList links = Renumbered(graph.InLinks, numbers);

        NativeArray<int> order = arena.Own(RowsByPart(parts));
        NativeArray<PageId> origins = arena.New<PageId>(graph.Rows);
        for (int i = 0; i < graph.Rows; i++)
            origins[i] = graph.OriginOf(order[i]);
        var labels = new TextLabels(partition, MoveLabels(graph, order, leaving, arriving));
        RowBlock block = RowBlockBuilder.Build(graph.Machine, partition, [links], Duplicates.Count);
        return new Graph(graph.Machine, block, labels) { Origins = world.AllToAll(origins, leaving, arriving) };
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

    /// <param name="numbers">The new number of each column's page.</param>
    private static LinkList Renumbered(LinkMatrix matrix, Vector numbers)
    {
        CsrMatrix csr = matrix.Csr;
        var links = new LinkList(matrix.IsWeighted);
        for (int row = 0; row < csr.Rows; row++)
        {
            var target = new PageId((long)numbers[row]);
            for (long link = csr.Offsets[row]; link < csr.Offsets[row + 1]; link++)
                links.Add(new PageId((long)numbers[csr.Columns[link]]), target, csr.WeightOf(link));
        }

        matrix.ReleaseIfGivenAway();
        return links;
    }

    private static NameList MoveLabels(Graph graph, NativeArray<int> order, long[] leaving, long[] arriving)
    {
        using var names = new NameList();
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        foreach (int row in order.Span)
            names.Add(graph.Labels.Of(row, scratch));
        var shift = new RaggedShift(graph.Machine.World, names.Offsets, leaving, arriving);
        return new NameList(shift.Offsets, shift.Move(names.Bytes));
    }
}

using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// Builds rows where page numbers do not fit 32 bits. A link's ends stay 32-bit codes of the rank that holds it, and
/// are whole page numbers only while they travel. So ordinary graphs share the lists and the sort, and pay nothing.
/// </summary>
internal static class WideRows
{
    private const int LinksPerRound = 1 << 20;

    /// <summary>As <see cref="RowBlockBuilder.Build"/>, but the block comes with its ghosts.</summary>
    /// <param name="pageOf">The page that an end in this rank's lists stands for.</param>
    public static RowBlock Build(
        Machine machine,
        Partition partition,
        LinkList[] lists,
        Func<int, PageId> pageOf,
        Duplicates duplicates
    )
    {
        ICommunicator world = machine.World;
        var sources = new WideSources(partition, world.Rank);
        using var own = new LinkList(lists[0].Weights is not null);
        Queue<(LinkList List, long Start)> left = new(lists.SelectMany(Stretches));
        while (world.Any(left.Count > 0))
        {
            using var leaving = new NativeArray<Traveller>(0);
            if (left.TryDequeue(out (LinkList List, long Start) next))
                Pack(next.List, next.Start, partition, pageOf, leaving);
            using NativeArray<Traveller> arrived = world.Route(leaving.Span, link => link.Rank);
            world.Together(() =>
            {
                foreach (Traveller link in arrived.Span)
                    own.Add(sources.CodeOf(link.Source), link.Row, link.Weight);
            });
        }
        Array.ForEach(lists, list => list.Dispose());

        int[] places = sources.Sort();
        for (long link = 0; link < own.Count; link++)
            own.Links[link].Source = places[own.Links[link].Source];
        Machine alone = machine with { World = new SingleProcess() };
        RowBlock rows = RowBlockBuilder.Build(alone, new Partition([partition.Counts[world.Rank]]), [own], duplicates);
        return sources.Block(rows.Offsets, rows.Sources, rows.Weights);
    }

    /// <summary>The rows of a matrix's transpose, under the same partition.</summary>
    public static RowBlock Transposed(Machine machine, LinkMatrix matrix)
    {
        CsrMatrix rows = matrix.Csr;
        var list = new LinkList(matrix.IsWeighted);
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (long link = rows.Offsets[row]; link < rows.Offsets[row + 1]; link++)
                list.Add(row, rows.Columns[link], rows.WeightOf(link));
        }
        return Build(machine, matrix.Halo.Partition, [list], matrix.Halo.PageOf, Duplicates.Count);
    }

    private static IEnumerable<(LinkList List, long Start)> Stretches(LinkList list)
    {
        for (long start = 0; start < list.Count; start += LinksPerRound)
            yield return (list, start);
    }

    private static void Pack(
        LinkList list,
        long start,
        Partition partition,
        Func<int, PageId> pageOf,
        NativeArray<Traveller> leaving
    )
    {
        long end = Math.Min(list.Count, start + LinksPerRound);
        for (long link = start; link < end; link++)
        {
            PageId target = pageOf(list.Links[link].Target);
            int owner = partition.Owner(target);
            int row = (int)(target - partition.First(owner));
            leaving.Add(new Traveller(pageOf(list.Links[link].Source), owner, row, list.Weights?[link] ?? 1));
        }
        list.Links.DiscardBefore(end);
        list.Weights?.DiscardBefore(end);
    }

    private readonly record struct Traveller(PageId Source, int Rank, int Row, double Weight);
}

using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>How the matrix is divided. Vectors are always divided as the rows are.</summary>
internal enum Layout
{
    Rows,
    Columns,
    Grid,
}

/// <summary>
/// A rank's links under the column or grid layout. The ranks form an R × C grid, and a link goes to the grid row of
/// its target's owner and the grid column of its source's owner, so a rank talks to R + C − 2 others at most.
/// </summary>
/// <param name="Block">
/// Its rows are slots of <paramref name="Targets"/>, and its columns slots of <paramref name="Sources"/>.
/// </param>
/// <param name="Expands">Whether any rank reads another's entries. With one grid row none does.</param>
internal sealed record Tile(RowBlock Block, Exchange Sources, Exchange Targets, bool Expands)
{
    public long BytesSent => (Expands ? Sources.BytesSent : 0) + Targets.BytesFolded;

    /// <summary>The grid that is nearest to a square. For a prime number of ranks it is a single row.</summary>
    public static int GridRows(Layout layout, int ranks) =>
        layout == Layout.Columns ? 1 : Enumerable.Range(1, (int)Math.Sqrt(ranks)).Last(rows => ranks % rows == 0);

    /// <summary>Deals out a row block, which is used up.</summary>
    public static Tile Of(Machine machine, RowBlock rows, Layout layout, ExchangeKind kind, Arena arena)
    {
        ICommunicator world = machine.World;
        Partition partition = rows.Partition;
        int gridRows = GridRows(layout, world.Size);
        int width = world.Size / gridRows;
        var own = new LinkList(rows.Weights is not null);
        rows.CopyTo(own);
        rows.Dispose();
        LinkList links = RowBlockBuilder.Send(world, [own], link =>
            world.Rank / width * width + partition.Owner(link.Source) % width
        );

        Exchange sources = ExchangeFor(ofSources: true);
        Exchange targets = ExchangeFor(ofSources: false);
        foreach (ref Link link in links.Links.Span)
            link = new Link(sources.SlotOf(link.Source), targets.SlotOf(link.Target));
        RowBlock block = RowBlockBuilder.Build(
            new Machine(new SingleProcess(), machine.Team),
            Partition.EqualRows(targets.Slots, 1),
            [links],
            Duplicates.Count
        );
        return new Tile(arena.Own(block), sources, targets, Expands: gridRows > 1);

        Exchange ExchangeFor(bool ofSources)
        {
            using var pages = new NativeArray<int>(links.Count);
            for (long i = 0; i < links.Count; i++)
                pages[i] = ofSources ? links.Links[i].Source : links.Links[i].Target;
            return arena.Own(Exchange.Create(kind, world, partition, arena.Own(new Halo(world, partition, pages))));
        }
    }
}

using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>How the matrix is divided among the ranks. Vectors are always divided as the rows are.</summary>
internal enum Decomposition
{
    Rows,
    Columns,
    Grid,
}

/// <summary>
/// A rank's links under the column or grid decomposition. The ranks form an R × C grid, and a link goes to the grid row
/// of its target's owner and the grid column of its source's owner, so a rank talks to R + C − 2 others at most.
/// </summary>
/// <param name="Links">
/// Its columns are those of its own halo, and its rows the columns of <paramref name="Targets"/>.
/// </param>
/// <param name="Expands">Whether any rank reads another's entries. With one grid row none does.</param>
internal sealed record Tile(LinkMatrix Links, Halo Targets, bool Expands) : IHasLayouts, IDisposable
{
    public LayoutCache Layouts => Links.Layouts;

    /// <summary>The grid that is nearest to a square. For a prime number of ranks it is a single row.</summary>
    public static int GridRows(Decomposition decomposition, int ranks) =>
        decomposition == Decomposition.Columns
            ? 1
            : Enumerable.Range(1, (int)Math.Sqrt(ranks)).Last(rows => ranks % rows == 0);

    /// <summary>This rank's tile of a matrix that is divided by rows. Every rank calls it.</summary>
    public static Tile Of(Machine machine, LinkMatrix matrix, Decomposition decomposition) =>
        matrix.Layouts.Get(decomposition, () => Build(machine, matrix, GridRows(decomposition, machine.World.Size)));

    public void Dispose()
    {
        Links.Dispose();
        Targets.Dispose();
    }

    private static Tile Build(Machine machine, LinkMatrix matrix, int gridRows)
    {
        ICommunicator world = machine.World;
        Partition partition = matrix.Halo.Partition;
        int width = world.Size / gridRows;
        int firstInGridRow = world.Rank / width * width;
        var own = new LinkList(matrix.IsWeighted);
        matrix.CopyTo(own);
        matrix.ReleaseIfGivenAway();
        LinkList links = RowBlockBuilder.Send(world, [own], link =>
            firstInGridRow + partition.Owner(new PageId(link.Source)) % width
        );

        Halo sources = Localise(link => link.Source, (link, column) => link with { Source = column });
        Halo targets = Localise(link => link.Target, (link, column) => link with { Target = column });
        var alone = new Machine(new SingleProcess(), machine.Team);
        RowBlock block = RowBlockBuilder.Build(alone, new Partition([targets.Columns]), [links], Duplicates.Count);
        var tile = new LinkMatrix(new CsrMatrix(block.Offsets, block.Sources, block.Weights), sources)
        {
            IsGivenAway = matrix.IsGivenAway,
        };
        return new Tile(tile, targets, Expands: gridRows > 1);

        Halo Localise(Func<Link, int> endOf, Func<Link, int, Link> withEnd)
        {
            using var ends = new NativeArray<int>(links.Count);
            for (long i = 0; i < links.Count; i++)
                ends[i] = endOf(links.Links[i]);
            var halo = Halo.Localise(machine, partition, ends);
            for (long i = 0; i < links.Count; i++)
                links.Links[i] = withEnd(links.Links[i], ends[i]);
            return halo;
        }
    }
}

using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// One rank's rows of the transposed link matrix: row i lists the pages that link to page i, by their local columns.
/// No solve changes it.
/// </summary>
internal sealed class LinkMatrix(CsrMatrix csr, Halo halo) : IHasLayouts, IDisposable
{
    private bool _released;

    public CsrMatrix Csr => _released ? throw new InvalidOperationException("The links were given away.") : csr;

    public Halo Halo { get; } = halo;

    public int Rows => Halo.Rows;

    /// <summary>The links in this rank's rows.</summary>
    public long Links { get; private init; } = csr.Links;

    public bool IsWeighted { get; private init; } = csr.Weights is not null;

    public LayoutCache Layouts { get; } = new();

    /// <summary>Whether only one solve will come, so that a layout may take the place of the rows.</summary>
    public bool IsGivenAway { get; set; }

    /// <summary>Takes over a block as read. Every rank calls it.</summary>
    public static LinkMatrix From(Machine machine, RowBlock block) =>
        new(new CsrMatrix(block.Offsets, block.Sources, block.Weights), block.Localise(machine));

    /// <summary>Frees the rows if the matrix has been given away. The caller has derived all that it needs.</summary>
    public void ReleaseIfGivenAway()
    {
        if (!IsGivenAway)
            return;
        csr.Dispose();
        _released = true;
    }

    /// <summary>
    /// A matrix with other rows over the same columns. It takes the place of this one's rows if they were given away.
    /// Every rank calls it.
    /// </summary>
    public LinkMatrix Successor(ICommunicator world, CsrMatrix rows)
    {
        ReleaseIfGivenAway();
        return new LinkMatrix(rows, new Halo(world, Halo.Partition, Halo.Ghosts.Clone())) { IsGivenAway = IsGivenAway };
    }

    /// <summary>A stand-in under other numbers, for a layout that holds the links itself.</summary>
    public LinkMatrix WithoutRows(Halo renumbered) =>
        new(new CsrMatrix(IsWeighted), renumbered)
        {
            Links = Links,
            IsWeighted = IsWeighted,
            _released = true,
        };

    /// <summary>Appends the links, with both ends as page numbers.</summary>
    public void CopyTo(LinkList list)
    {
        Halo.Partition.RequireNarrow("the column and grid layouts");
        CsrMatrix rows = Csr;
        for (int row = 0; row < Rows; row++)
        {
            for (long link = rows.Offsets[row]; link < rows.Offsets[row + 1]; link++)
                list.Add(Halo.PageOf(rows.Columns[link]), Halo.First + row, rows.WeightOf(link));
        }
    }

    /// <summary>The same links by source, under the same partition. Every rank calls it.</summary>
    public LinkMatrix Transposed(Machine machine) => Layouts.Get(nameof(Transposed), () =>
        {
            if (Halo.Partition.IsWide)
                return From(machine, WideRows.Transposed(machine, this));
            var list = new LinkList(IsWeighted);
            CopyTo(list);
            new LinkRules { Transpose = true }.Apply(list);
            LinkMatrix bySource = From(
                machine,
                RowBlockBuilder.Build(machine, Halo.Partition, [list], Duplicates.Count)
            );
            bySource.IsGivenAway = IsGivenAway;
            return bySource;
        });

    /// <summary>
    /// Some rows in a new order, with only the links between the pages that are kept. Pages stay on their ranks. Every
    /// rank calls it.
    /// </summary>
    /// <param name="rows">The old row for each new one.</param>
    public LinkMatrix Submatrix(ICommunicator world, NativeArray<int> rows)
    {
        var partition = Partition.FromCounts(world, (int)rows.Length);
        using var newColumns = new NativeArray<int>(Halo.Columns);
        newColumns.Span.Fill(-1);
        for (int row = 0; row < rows.Length; row++)
            newColumns[rows[row]] = row;
        var halo = new Halo(world, partition, KeptGhosts(world, partition, rows, newColumns));

        CsrMatrix old = Csr;
        var kept = new CsrMatrix(IsWeighted);
        foreach (int row in rows.Span)
        {
            for (long link = old.Offsets[row]; link < old.Offsets[row + 1]; link++)
            {
                if (newColumns[old.Columns[link]] is >= 0 and int column)
                    kept.Add(column, old.WeightOf(link));
            }

            kept.EndRow();
        }

        return new LinkMatrix(kept, halo) { IsGivenAway = IsGivenAway };
    }

    /// <summary>For each own page, its number of links out, or the sum of their weights. Every rank calls it.</summary>
    public Vector OutWeights(ICommunicator world, Team? team = null) => ColumnSums.Of(world, Csr, Halo, team);

    public void Dispose()
    {
        Layouts.Dispose();
        csr.Dispose();
        Halo.Dispose();
    }

    /// <summary>The ghosts of a submatrix, by their new numbers. It enters their new columns too.</summary>
    private NativeArray<PageId> KeptGhosts(
        ICommunicator world,
        Partition partition,
        NativeArray<int> rows,
        NativeArray<int> newColumns
    )
    {
        var ghosts = new NativeArray<PageId>(0);
        if (world.Size == 1)
            return ghosts;

        // The new numbers travel as a vector does. They count from 1, so that 0 marks a page left out.
        using var numbers = new Vector(Halo.Columns);
        for (int row = 0; row < rows.Length; row++)
            numbers[rows[row]] = (partition.First(world.Rank) + row).Number + 1;
        using (var exchange = new HaloExchange(world, Halo))
            exchange.UpdateGhosts(numbers);

        using var keys = new NativeArray<ulong>(0);
        using var columns = new NativeArray<int>(0);
        foreach (int row in rows.Span)
        {
            foreach (int column in Csr.Row(row))
            {
                if (column < Rows || numbers[column] == 0)
                    continue;
                keys.Add((ulong)numbers[column] - 1);
                columns.Add(column);
                numbers[column] = 0;
            }
        }

        RadixSort.Sort(keys, columns);
        for (int ghost = 0; ghost < keys.Length; ghost++)
        {
            ghosts.Add(new PageId((long)keys[ghost]));
            newColumns[columns[ghost]] = (int)rows.Length + ghost;
        }

        return ghosts;
    }
}

namespace PageRankMpi.Distribution;

/// <summary>
/// The plan of a rank's exchanges. Its ghosts are the pages of other ranks that it reads. A local vector has the
/// rank's own rows and then the ghosts, and a matrix names its columns by their places in it.
/// </summary>
internal sealed class Halo : IDisposable
{
    /// <summary>Every rank calls it.</summary>
    /// <param name="ghosts">In rising order. They are taken over.</param>
    public Halo(ICommunicator world, Partition partition, NativeArray<PageId> ghosts)
        : this(partition, world.Rank, ghosts)
    {
        foreach (PageId ghost in ghosts.Span)
            GhostCounts[partition.Owner(ghost)]++;
        SharedCounts = world.SwapCounts(GhostCounts);
        using NativeArray<PageId> wanted = world.AllToAll(ghosts, GhostCounts, SharedCounts);
        SharedRows.Resize(wanted.Length);
        for (long i = 0; i < wanted.Length; i++)
            SharedRows[i] = (int)(wanted[i] - First);
    }

    private Halo(Partition partition, int rank, NativeArray<PageId> ghosts)
    {
        Partition = partition;
        First = partition.First(rank);
        Rows = partition.Counts[rank];
        Ghosts = ghosts;
        GhostCounts = new long[partition.Parts];
        SharedCounts = new long[partition.Parts];
    }

    public Partition Partition { get; }

    /// <summary>The page in row 0.</summary>
    public PageId First { get; }

    public int Rows { get; }

    public NativeArray<PageId> Ghosts { get; }

    /// <summary>The length of a local vector.</summary>
    public int Columns => Rows + (int)Ghosts.Length;

    /// <summary>How many of the ghosts each rank owns.</summary>
    public long[] GhostCounts { get; }

    /// <summary>The own rows that other ranks read, rank after rank.</summary>
    public NativeArray<int> SharedRows { get; } = new(0);

    public long[] SharedCounts { get; }

    /// <summary>Room for ghosts that nobody sends, so that one process can time a part without the others.</summary>
    public static Halo Isolated(int rows, int ghosts) => new(new Partition([rows]), 0, new NativeArray<PageId>(ghosts));

    /// <summary>
    /// Finds the ghosts among some page numbers that fit 32 bits, and replaces each number by its column. Every rank
    /// calls it.
    /// </summary>
    public static unsafe Halo Localise(Machine machine, Partition partition, NativeArray<int> pages)
    {
        ICommunicator world = machine.World;
        var ghosts = new NativeArray<PageId>(0);
        if (world.Size == 1)
            return new Halo(world, partition, ghosts);

        int first = checked((int)partition.First(world.Rank).Number);
        int rows = partition.Counts[world.Rank];
        using var foreign = new RankedSet(partition.Pages);
        bool looksAhead = foreign.OutgrowsCache;
        for (int* page = pages.Pointer, end = page + pages.Length; page < end; page++)
        {
            if (looksAhead && page + Prefetch.Lead < end)
                foreign.Expect(page[Prefetch.Lead], toLookUp: false);
            if ((uint)(*page - first) >= (uint)rows)
                foreign.Add(*page);
        }

        foreign.Seal();
        machine.Team.Divide(pages.Length, (from, to) =>
        {
            for (int* page = pages.Pointer + from, end = pages.Pointer + to; page < end; page++)
            {
                if (looksAhead && page + Prefetch.Lead < end)
                    foreign.Expect(page[Prefetch.Lead], toLookUp: true);
                *page = (uint)(*page - first) < (uint)rows ? *page - first : rows + foreign.PlaceOf(*page);
            }
        });

        using NativeArray<int> members = foreign.Members();
        foreach (int member in members.Span)
            ghosts.Add(new PageId(member));
        return new Halo(world, partition, ghosts);
    }

    /// <summary>The plan after every rank has permuted its own rows. Every rank calls it.</summary>
    /// <param name="oldRows">The old row for each new one.</param>
    /// <param name="newColumns">Receives the new column for each old one.</param>
    public Halo Renumbered(Machine machine, NativeArray<int> oldRows, NativeArray<int> newColumns)
    {
        ICommunicator world = machine.World;
        machine.Team.Divide(Rows, (start, end) =>
        {
            for (int row = (int)start; row < end; row++)
                newColumns[oldRows[row]] = row;
        });

        using NativeArray<int> offered = newColumns.Gather(SharedRows);
        using NativeArray<int> ghostRows = world.AllToAll(offered, SharedCounts, GhostCounts);
        var ghosts = new NativeArray<PageId>(Ghosts.Length);
        for (int peer = 0, first = 0; peer < Partition.Parts; first += (int)GhostCounts[peer++])
        {
            if (GhostCounts[peer] == 0)
                continue;
            using var rows = new RankedSet(Partition.Counts[peer]);
            foreach (int row in ghostRows.Slice(first, GhostCounts[peer]))
                rows.Add(row);
            rows.Seal();
            for (int ghost = first; ghost < first + GhostCounts[peer]; ghost++)
            {
                int place = first + rows.PlaceOf(ghostRows[ghost]);
                ghosts[place] = Partition.First(peer) + ghostRows[ghost];
                newColumns[Rows + ghost] = Rows + place;
            }
        }

        return new Halo(world, Partition, ghosts);
    }

    public PageId PageOf(int column) => column < Rows ? First + column : Ghosts[column - Rows];

    public void Dispose()
    {
        Ghosts.Dispose();
        SharedRows.Dispose();
    }
}

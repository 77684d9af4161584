namespace PageRankMpi.Distribution;

/// <summary>
/// The pages of other ranks that link to this rank's pages (its ghosts), and the reverse: which of its
/// own pages each other rank needs.
/// </summary>
internal sealed class Halo : IDisposable
{
    private readonly RankedSet _ghosts;

    public Halo(ICommunicator world, Partition partition, NativeArray<int> sources)
    {
        int first = partition.Starts[world.Rank];
        int rows = partition.Counts[world.Rank];
        _ghosts = new RankedSet(world.Size == 1 ? 0 : partition.Pages);
        for (long link = 0; world.Size > 1 && link < sources.Length; link++)
        {
            int source = sources[link];
            if ((uint)(source - first) >= (uint)rows)
                _ghosts.Add(source);
        }

        Ghosts = _ghosts.Seal();
        using NativeArray<int> pages = Pages();
        GhostCounts = new long[world.Size];
        foreach (int page in pages.Span)
            GhostCounts[partition.Owner(page)]++;
        SharedCounts = world.SwapCounts(GhostCounts);
        SharedRows = world.AllToAll(pages, GhostCounts, SharedCounts);
        for (long i = 0; i < SharedRows.Length; i++)
            SharedRows[i] -= first;
    }

    /// <summary>Slots for ghosts that nobody sends, so that one process can time a part without the others.</summary>
    public Halo(int ghosts)
    {
        _ghosts = new RankedSet(0);
        Ghosts = ghosts;
        GhostCounts = [0];
        SharedCounts = [0];
        SharedRows = new NativeArray<int>(0);
    }

    public int Ghosts { get; }

    /// <summary>How many of the ghosts each rank owns.</summary>
    public long[] GhostCounts { get; }

    /// <summary>The own rows that other ranks need, rank after rank.</summary>
    public NativeArray<int> SharedRows { get; }

    public long[] SharedCounts { get; }

    /// <summary>A ghost's place among the ghosts, which are in page order.</summary>
    public int PlaceOf(int page) => _ghosts.PlaceOf(page);

    public NativeArray<int> Pages() => _ghosts.Members();

    public void Dispose()
    {
        _ghosts.Dispose();
        SharedRows.Dispose();
    }
}

namespace PageRankMpi.Distribution;

/// <summary>
/// Takes a value for each own row to a rank chosen for that row, and brings answers back. Values arrive in the order
/// of their rows across the job. Every rank calls each member.
/// </summary>
internal sealed class Route : IDisposable
{
    private readonly ICommunicator _world;

    /// <param name="ranks">Where each row's value goes.</param>
    public Route(ICommunicator world, NativeArray<int> ranks)
    {
        _world = world;
        Leaving = new long[world.Size];
        foreach (int rank in ranks.Span)
            Leaving[rank]++;
        Arriving = world.SwapCounts(Leaving);

        long[] next = new long[world.Size];
        for (int peer = 1; peer < world.Size; peer++)
            next[peer] = next[peer - 1] + Leaving[peer - 1];
        Order = new NativeArray<int>(ranks.Length);
        for (int row = 0; row < ranks.Length; row++)
            Order[next[ranks[row]]++] = row;
    }

    /// <summary>The own rows, rank after rank.</summary>
    public NativeArray<int> Order { get; }

    public long[] Leaving { get; }

    public long[] Arriving { get; }

    /// <summary>The route to the rank that owns some page of each row.</summary>
    public static Route ToOwners(ICommunicator world, Partition partition, NativeArray<PageId> pages)
    {
        using var owners = new NativeArray<int>(pages.Length);
        for (int row = 0; row < pages.Length; row++)
            owners[row] = partition.Owner(pages[row]);
        return new Route(world, owners);
    }

    public NativeArray<T> Send<T>(NativeArray<T> ofRow)
        where T : unmanaged
    {
        using NativeArray<T> packed = ofRow.Gather(Order);
        return _world.AllToAll(packed, Leaving, Arriving);
    }

    /// <summary>Given an answer to each value that arrived, returns the answer for each own row.</summary>
    public NativeArray<T> Answer<T>(NativeArray<T> answers)
        where T : unmanaged
    {
        using NativeArray<T> packed = _world.AllToAll(answers, Arriving, Leaving);
        var ofRow = new NativeArray<T>(Order.Length);
        for (int i = 0; i < Order.Length; i++)
            ofRow[Order[i]] = packed[i];
        return ofRow;
    }

    public void Dispose() => Order.Dispose();
}

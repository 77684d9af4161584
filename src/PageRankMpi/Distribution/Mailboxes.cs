namespace PageRankMpi.Distribution;

/// <summary>
/// A place in a host's shared memory for each pair of its ranks, which holds the entries that the one owns and the
/// other reads. All ranks write, and then all read. Each turn ends by arriving at the barrier and the next begins by
/// awaiting it, so a rank seldom stands still.
/// </summary>
internal sealed class Mailboxes : IDisposable
{
    private readonly ICommunicator _world;
    private readonly SharedSegment _segment;

    private Mailboxes(ICommunicator world, Halo halo, SharedSegment segment, long firstEntry)
    {
        _world = world;
        _segment = segment;
        Neighbours = world.Hosts.RanksBeside(world.Rank);

        long[] starts = new long[world.Size];
        foreach (int peer in Neighbours)
        {
            starts[peer] = firstEntry;
            firstEntry += halo.SharedCounts[peer];
        }

        long[] theirStarts = world.SwapCounts(starts);
        OfOwnRows = Array.ConvertAll(Neighbours, peer => Box(peer, starts[peer], halo.SharedCounts[peer]));
        OfGhosts = Array.ConvertAll(Neighbours, peer => Box(peer, theirStarts[peer], halo.GhostCounts[peer]));

        Message Box(int peer, long start, long count) =>
            new(peer, segment.Address + (nint)(sizeof(double) * start), sizeof(double) * count);
    }

    /// <summary>The ranks of this host.</summary>
    public int[] Neighbours { get; }

    /// <summary>For each neighbour, the place for this rank's entries that it reads.</summary>
    public Message[] OfOwnRows { get; }

    /// <summary>For each neighbour, the place for its entries that this rank reads.</summary>
    public Message[] OfGhosts { get; }

    /// <summary>Every rank calls it. All get null if there is nobody to share with, or no shared memory.</summary>
    public static Mailboxes? For(ICommunicator world, Halo halo)
    {
        if (!world.Hosts.AnyShared)
        {
            return null;
        }

        int[] neighbours = world.Hosts.RanksBeside(world.Rank);
        long[] entries = world.Concatenate([neighbours.Sum(peer => halo.SharedCounts[peer])]);
        long before = neighbours.Where(peer => peer < world.Rank).Sum(peer => entries[peer]);
        SharedSegment? segment = world.Share(sizeof(double) * neighbours.Sum(peer => entries[peer]));
        return segment is null ? null : new Mailboxes(world, halo, segment, before);
    }

    /// <summary>Waits until the host's ranks have all ended their last turn.</summary>
    public void BeginTurn() => _world.AwaitHost(_segment);

    public void EndTurn() => _segment.Arrive();

    public void Dispose() => _segment.Dispose();
}

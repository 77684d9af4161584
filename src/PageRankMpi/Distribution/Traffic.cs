namespace PageRankMpi.Distribution;

/// <summary>What a rank passes to the others in one exchange.</summary>
/// <param name="Bytes">The payload, counted once for each rank that gets it.</param>
/// <param name="BytesToOtherHosts">What of it leaves this host. Ranks that share one copy there count once.</param>
internal readonly record struct Traffic(long Bytes, long BytesToOtherHosts)
{
    /// <summary>How many copies of the whole vector the ranks of this host keep for it.</summary>
    public int CopiesOnHost { get; init; }

    /// <summary>Whether the ranks of a host pass it through memory that they share.</summary>
    public bool IsShared { get; init; }

    /// <summary>Every rank calls it.</summary>
    /// <param name="bytesTo">What goes to each other rank.</param>
    public static Traffic Of(ICommunicator world, Func<int, long> bytesTo)
    {
        HostMap hosts = world.Hosts;
        int[] others = [.. Enumerable.Range(0, world.Size).Where(peer => peer != world.Rank)];
        return new Traffic(
            others.Sum(bytesTo),
            others.Where(peer => !hosts.AreTogether(peer, world.Rank)).Sum(bytesTo)
        );
    }

    /// <summary>The traffic of a step that makes both exchanges.</summary>
    public Traffic And(Traffic other) =>
        new(Bytes + other.Bytes, BytesToOtherHosts + other.BytesToOtherHosts)
        {
            CopiesOnHost = CopiesOnHost + other.CopiesOnHost,
            IsShared = IsShared || other.IsShared,
        };
}

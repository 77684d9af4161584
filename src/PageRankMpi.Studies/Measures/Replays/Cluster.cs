namespace PageRankMpi.Studies.Measures.Replays;

/// <summary>
/// The machine that a record is played on. Each rank has a core, on the host that the record gives it. Each host has
/// one link to a switch that is never the bottleneck, and the link carries its bandwidth in each direction.
/// </summary>
/// <param name="BetweenHosts">Each host's link.</param>
/// <param name="WithinHost">Messages between the ranks of a host, which the receiver copies.</param>
/// <param name="MemoryBytesPerSecond">What the ranks of a host can stream from memory together.</param>
internal sealed record Cluster(
    Network BetweenHosts,
    Network WithinHost,
    double MemoryBytesPerSecond = double.PositiveInfinity
)
{
    /// <summary>One on which ranks wait only for each other's work.</summary>
    public static Cluster Ideal { get; } = new(Network.Free, Network.Free);
}

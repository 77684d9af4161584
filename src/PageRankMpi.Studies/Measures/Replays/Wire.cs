namespace PageRankMpi.Studies.Measures.Replays;

/// <summary>One direction of a host's link. Messages cross it in turn.</summary>
internal sealed class Wire(Network network)
{
    /// <summary>
    /// When all the bytes so far would have crossed. While it lies in the past, the link saves up a burst.
    /// </summary>
    private double _drained = double.NegativeInfinity;

    /// <summary>The seconds until the bytes so far have crossed.</summary>
    public double Backlog(double now) => Math.Max(0, _drained - now);

    /// <summary>Returns when the last byte has crossed.</summary>
    public double Carry(double now, long bytes)
    {
        double burstSeconds = network.BurstBytes / network.BytesPerSecond;
        _drained = Math.Max(_drained, now - burstSeconds) + bytes / network.BytesPerSecond;
        return Math.Max(now, _drained);
    }
}

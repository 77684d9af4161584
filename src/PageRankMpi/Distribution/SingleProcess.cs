namespace PageRankMpi.Distribution;

/// <summary>A job of one rank, which needs no MPI.</summary>
internal sealed class SingleProcess : ICommunicator
{
    public int Rank => 0;

    public int Size => 1;

    public string Library => "no MPI";

    public double WaitSeconds => 0;

    public HostMap Hosts { get; } = new([0]);

    public void AllReduce(Span<double> values, Reduction reduction) { }

    public void AllReduce(Span<long> values, Reduction reduction) { }

    public void AllGather(Span<double> whole, Ranges partition) { }

    public void Begin(ReadOnlySpan<Message> sends, ReadOnlySpan<Message> receives)
    {
        for (int i = 0; i < sends.Length; i++)
            sends[i].CopyTo(receives[i]);
    }

    public void Poll() { }

    public void End() { }

    /// <summary>There is nobody to share with.</summary>
    public SharedSegment? Share(long bytes) => null;

    public void AwaitHost(SharedSegment segment) { }

    public void Abort(int exitCode) => Environment.Exit(exitCode);

    public void Dispose() { }
}

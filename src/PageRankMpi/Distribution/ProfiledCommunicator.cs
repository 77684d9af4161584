namespace PageRankMpi.Distribution;

/// <summary>
/// Tells moving data from waiting for slower ranks, which no clock on one rank can. While it profiles, the ranks
/// meet before each operation, so that the operation itself waits for nobody. All ranks must then take part in each.
/// </summary>
internal sealed class ProfiledCommunicator(ICommunicator inner) : ICommunicator
{
    private bool _profiling;
    private double _meetingSeconds;

    public int Rank => inner.Rank;

    public int Size => inner.Size;

    public string Library => inner.Library;

    public string Version => inner.Version;

    public double WaitSeconds => inner.WaitSeconds;

    public HostMap Hosts => inner.Hosts;

    /// <summary>The part of the profiled communication that was not spent waiting.</summary>
    public double ExchangeSeconds { get; private set; }

    public T Profile<T>(Func<T> work)
    {
        double before = inner.WaitSeconds - _meetingSeconds;
        _profiling = true;
        try
        {
            return work();
        }
        finally
        {
            _profiling = false;
            ExchangeSeconds += inner.WaitSeconds - _meetingSeconds - before;
        }
    }

    public void AllReduce(Span<double> values, Reduction reduction) => Met().AllReduce(values, reduction);

    public void AllReduce(Span<long> values, Reduction reduction) => Met().AllReduce(values, reduction);

    public void AllGather(Span<double> whole, Ranges partition) => Met().AllGather(whole, partition);

    public void Begin(ReadOnlySpan<Message> sends, ReadOnlySpan<Message> receives) => Met().Begin(sends, receives);

    public void Poll() => inner.Poll();

    public void End() => inner.End();

    public SharedSegment? Share(long bytes) => inner.Share(bytes);

    public void AwaitHost(SharedSegment segment) => Met().AwaitHost(segment);

    public void Abort(int exitCode) => inner.Abort(exitCode);

    /// <summary>The inner communicator stays its owner's.</summary>
    public void Dispose() { }

    private ICommunicator Met()
    {
        if (_profiling)
        {
            double before = inner.WaitSeconds;
            inner.Sum(0L);
            _meetingSeconds += inner.WaitSeconds - before;
        }

        return inner;
    }
}

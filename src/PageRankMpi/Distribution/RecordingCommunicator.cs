namespace PageRankMpi.Distribution;

/// <summary>
/// Notes each operation of a rank, and the processor time that the rank used before it. That time does not grow while
/// the rank waits for a core, so a job of many ranks can be recorded on few cores.
/// </summary>
internal sealed class RecordingCommunicator : ICommunicator
{
    private const int CacheLine = 64;

    private readonly ICommunicator _inner;

    /// <summary>Each segment that was handed out, and the real host's segment that it is a part of.</summary>
    private readonly List<(SharedSegment Part, SharedSegment Whole)> _segments = [];
    private readonly List<Step> _steps = [];
    private double _resumed;

    /// <summary>Every rank calls it.</summary>
    /// <param name="ranksPerHost">
    /// Divides each real host into hosts of so many ranks. The job then exchanges as it would on such a cluster.
    /// </param>
    public RecordingCommunicator(ICommunicator inner, int ranksPerHost = int.MaxValue)
    {
        _inner = inner;
        long[] firstRanks = new long[inner.Size];
        foreach (int[] host in inner.Hosts.Ranks)
        {
            foreach ((int place, int rank) in host.Index())
                firstRanks[rank] = host[place - place % ranksPerHost];
        }

        Hosts = new HostMap(firstRanks);
        _resumed = ProcessorClock.Seconds;
    }

    public int Rank => _inner.Rank;

    public int Size => _inner.Size;

    public string Library => _inner.Library;

    public string Version => _inner.Version;

    public double WaitSeconds => _inner.WaitSeconds;

    public HostMap Hosts { get; }

    public void Enter(Phase phase) => Note(Act.Enter, (int)phase).Dispose();

    /// <summary>The record so far on rank 0, and null elsewhere. Every rank calls it.</summary>
    public JobRecord? Finish()
    {
        Note(Act.Finish).Dispose();
        using var own = new NativeArray<Step>(_steps.ToArray());
        long[] counts = _inner.Concatenate([own.Length]);
        using NativeArray<Step> all = _inner.GatherToRoot(own);
        if (Rank != 0)
            return null;
        var steps = new Step[Size][];
        long start = 0;
        for (int rank = 0; rank < Size; start += counts[rank++])
            steps[rank] = all.Slice(start, (int)counts[rank]).ToArray();
        return new JobRecord(Hosts, steps);
    }

    public void AllReduce(Span<double> values, Reduction reduction)
    {
        using (Note(Act.Reduce, bytes: (long)sizeof(double) * values.Length))
            _inner.AllReduce(values, reduction);
    }

    public void AllReduce(Span<long> values, Reduction reduction)
    {
        using (Note(Act.Reduce, bytes: (long)sizeof(long) * values.Length))
            _inner.AllReduce(values, reduction);
    }

    public void AllGather(Span<double> whole, Ranges partition)
    {
        using (Note(Act.Gather, bytes: (long)sizeof(double) * partition.Counts[Rank]))
            _inner.AllGather(whole, partition);
    }

    public void Begin(ReadOnlySpan<Message> sends, ReadOnlySpan<Message> receives)
    {
        double seconds = ProcessorClock.Seconds - _resumed;
        int first = _steps.Count;
        Add(Act.Receive, receives);
        Add(Act.Send, sends);
        if (_steps.Count == first)
            return;
        _steps[first] = _steps[first] with { Seconds = seconds };
        using (new Pause(this))
            _inner.Begin(sends, receives);
    }

    /// <summary>Moving the messages is not the rank's own work, so it is left to <see cref="End"/>.</summary>
    public void Poll() { }

    public void End()
    {
        using (Note(Act.Wait))
            _inner.End();
    }

    public SharedSegment? Share(long bytes)
    {
        using Pause pause = Note(Act.Reduce, bytes: sizeof(long));
        foreach ((SharedSegment _, SharedSegment unused) in _segments.Where(segment => segment.Part.IsDisposed))
            unused.Dispose();

        // The hosts that one real host stands for get consecutive parts of its segment.
        long[] lengths = _inner.Concatenate([(SharedSegment.HeaderBytes + bytes + CacheLine - 1) & -CacheLine]);
        int[] beside = Hosts.RanksBeside(Rank);
        int[] firstRanks = Array.FindAll(_inner.Hosts.RanksBeside(Rank), rank => Hosts.RanksBeside(rank)[0] == rank);
        if (_inner.Share(firstRanks.Sum(rank => lengths[rank])) is not { } whole)
            return null;

        long start = firstRanks.Where(rank => rank < beside[0]).Sum(rank => lengths[rank]);
        int number = _segments.Count;
        var part = new SharedSegment(whole.Address + (nint)start, bytes, beside.Length, free: () => { })
        {
            Arriving = () => Note(Act.Arrive, number).Dispose(),
        };
        _segments.Add((part, whole));
        return part;
    }

    public void AwaitHost(SharedSegment segment)
    {
        using (Note(Act.Await, _segments.FindLastIndex(known => known.Part == segment)))
            _inner.AwaitHost(segment);
    }

    public void Abort(int exitCode) => _inner.Abort(exitCode);

    /// <summary>The inner communicator stays its owner's.</summary>
    public void Dispose() => _segments.ForEach(segment => segment.Whole.Dispose());

    private Pause Note(Act act, int subject = 0, long bytes = 0)
    {
        _steps.Add(new Step(ProcessorClock.Seconds - _resumed, act, subject, bytes));
        return new Pause(this);
    }

    private void Add(Act act, ReadOnlySpan<Message> messages)
    {
        foreach (Message message in messages)
        {
            if (message.Bytes > 0)
                _steps.Add(new Step(0, act, message.Peer, message.Bytes));
        }
    }

    /// <summary>Until it is disposed of, the processor's time is not the rank's own work.</summary>
    private readonly struct Pause(RecordingCommunicator recorder) : IDisposable
    {
        public void Dispose() => recorder._resumed = ProcessorClock.Seconds;
    }
}

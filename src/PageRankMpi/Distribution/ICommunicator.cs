namespace PageRankMpi.Distribution;

internal enum Reduction
{
    Sum,
    Min,
    Max,
    BitwiseOr,
}

/// <summary>The ranks of a job. Only the thread that made the communicator may call it.</summary>
internal interface ICommunicator : IDisposable
{
    int Rank { get; }

    int Size { get; }

    /// <summary>What carries the messages, for the summary.</summary>
    string Library { get; }

    /// <summary>The same in the library's own words, with its version.</summary>
    string Version => Library;

    /// <summary>Time spent so far in communication, which includes waiting for slower ranks.</summary>
    double WaitSeconds { get; }

    /// <summary>Which ranks can share memory. The first use is collective.</summary>
    HostMap Hosts { get; }

    void AllReduce(Span<double> values, Reduction reduction);

    void AllReduce(Span<long> values, Reduction reduction);

    /// <summary>Completes a whole vector in place, of which each rank holds its block.</summary>
    void AllGather(Span<double> whole, Ranges partition);

    /// <summary>Starts all the messages at once. Only the ranks named in them take part.</summary>
    void Begin(ReadOnlySpan<Message> sends, ReadOnlySpan<Message> receives);

    /// <summary>Lets the messages that were begun make progress, without waiting.</summary>
    void Poll();

    /// <summary>Waits for the messages that were begun.</summary>
    void End();

    /// <summary>
    /// Gives the ranks of each host one zeroed segment, of the size that they all ask for. Every rank of the job calls
    /// it. If any host cannot have its segment, all ranks get null.
    /// </summary>
    SharedSegment? Share(long bytes);

    /// <summary>
    /// Waits until all ranks of this host have called <see cref="SharedSegment.Arrive"/> as often as this one. What
    /// they wrote before that is then visible here. Every rank of the job calls it.
    /// </summary>
    void AwaitHost(SharedSegment segment);

    /// <summary>Ends every rank's process, from any one rank.</summary>
    void Abort(int exitCode);
}

namespace PageRankMpi.Distribution;

/// <summary>
/// One rank's view of memory that the ranks of a host share, with a barrier of its own. The barrier has two halves,
/// <see cref="Arrive"/> and <see cref="ICommunicator.AwaitHost"/>, so that a rank can work between them.
/// </summary>
/// <param name="start">Where the header begins, on a 64-byte boundary. The contents follow it.</param>
/// <param name="ranks">How many ranks share it.</param>
/// <param name="free">Called by the last of them to dispose of it.</param>
internal sealed unsafe class SharedSegment(nint start, long bytes, int ranks, Action free) : IDisposable
{
    /// <summary>The counters have their cache lines to themselves.</summary>
    public const int HeaderBytes = 128;

    private long _arrivalsDue;

    public nint Address => start + HeaderBytes;

    public long Bytes => bytes;

    public bool IsDisposed { get; private set; }

    /// <summary>Called at each arrival, for a record of the job.</summary>
    public Action? Arriving { get; init; }

    /// <summary>No rank arrives again before all have arrived, so one counter that only grows is enough.</summary>
    public bool AllArrived => Volatile.Read(ref Arrivals) >= _arrivalsDue;

    private ref long Arrivals => ref ((long*)start)[0];

    private ref long Departures => ref ((long*)start)[1];

    /// <summary>Publishes this rank's writes, and tells that its reads are over. It is a full memory fence.</summary>
    public void Arrive()
    {
        ObjectDisposedException.ThrowIf(IsDisposed, this);
        Arriving?.Invoke();
        _arrivalsDue += ranks;
        Interlocked.Increment(ref Arrivals);
    }

    /// <summary>It waits for no other rank, since a rank that fails alone passes through here on its way out.</summary>
    public void Dispose()
    {
        if (!IsDisposed && Interlocked.Increment(ref Departures) == ranks)
        {
            free();
        }

        IsDisposed = true;
    }
}

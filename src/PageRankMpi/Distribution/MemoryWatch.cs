using System.Diagnostics;

namespace PageRankMpi.Distribution;

/// <summary>
/// Holds a process to its memory limit while it reads a graph, whose size nobody knows yet. It measures what the
/// process has really taken, so it sees native arrays, managed objects and the buffers of libraries alike. Input
/// streams consult it as they are read, because there a reader is ready for bad input and leaves no rank waiting.
/// </summary>
internal sealed class MemoryWatch : IDisposable
{
    /// <summary>Whatever is read is copied into rows, which takes at least half as much again.</summary>
    private const double Headroom = 1.5;

    private static readonly AsyncLocal<MemoryWatch?> Active = new();
    private static readonly long TicksBetweenLooks = Stopwatch.Frequency / 200;

    private readonly MemoryWatch? _outer = Active.Value;
    private readonly ReadObserver? _observer = ReadObserver.Current;
    private readonly ICommunicator _world;
    private readonly string _subject;
    private readonly double _limit;
    private readonly double _residentAtStart = HostFiles.ResidentMemory();
    private long _nextLook;
    private volatile bool _exceeded;

    /// <summary>Every rank makes one. It is <see cref="Current"/> until it is disposed of.</summary>
    /// <param name="subject">What is being read, for the error.</param>
    public MemoryWatch(ICommunicator world, MemoryBudget budget, string subject)
    {
        _world = world;
        _subject = subject;
        _limit = budget.Room(world);
        Active.Value = this;
    }

    public static MemoryWatch? Current => Active.Value;

    private double Taken => Math.Max(0, HostFiles.ResidentMemory() - _residentAtStart);

    private double Room => _limit - MemoryBudget.Runtime;

    /// <summary>Fails on this rank if what it has read can no longer fit. Any thread may call it, and often.</summary>
    public void Check()
    {
        _observer?.Check();
        long now = Stopwatch.GetTimestamp();
        if (now >= Volatile.Read(ref _nextLook))
        {
            Volatile.Write(ref _nextLook, now + TicksBetweenLooks);
            _exceeded = _exceeded || !Fits(Headroom, more: 0);
        }

        if (_exceeded)
            throw Refusal();
    }

    /// <summary>Tells whoever follows the reading that so many more bytes of a file have come in.</summary>
    public void Count(long bytes) => _observer?.Count(bytes);

    /// <summary>Fails on this rank unless it may allocate so many more bytes.</summary>
    public void Require(double bytes)
    {
        Check();
        if (bytes > 1e6 && !Fits(headroom: 1, bytes))
            throw Refusal();
    }

    /// <summary>Fails on all ranks unless each may allocate so many more bytes.</summary>
    public void RequireTogether(double bytes)
    {
        if (_world.Any(bytes > 1e6 && !Fits(headroom: 1, bytes)))
            throw Refusal();
    }

    public InputException Refusal() =>
        new(
            $"{_subject}: the job is too large: reading it needs more than the {_limit / 1e6:N0} MB that are "
                + "available to each process. More processes share the links, "
                + $"and {JobSetting.Memory} overrides the limit"
        );

    public void Dispose() => Active.Value = _outer;

    private bool Fits(double headroom, double more)
    {
        if (headroom * Taken + more <= Room)
            return true;

        // Garbage does not count. Asking for a margin keeps a reader at the edge from collecting without end.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return 1.05 * headroom * Taken + more <= Room;
    }
}

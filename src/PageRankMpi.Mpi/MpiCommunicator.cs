using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Runtime;

namespace PageRankMpi.Mpi;

/// <summary>
/// The ranks of an MPI job. Every operation is started without blocking and then polled, because
/// blocking calls spin: with more ranks than cores they starve the very ranks that they wait for.
/// </summary>
internal sealed unsafe class MpiCommunicator : ICommunicator
{
    /// <summary>MPI counts are 32-bit, so longer messages go in pieces.</summary>
    private const int LargestMessage = 1 << 30;

    private const int LargestReduction = 1 << 22;

    private const int CrowdedCore = 4;

    /// <summary>Long enough for all ranks to have left their last reduction.</summary>
    private static readonly TimeSpan LeavingTime = TimeSpan.FromMilliseconds(100);

    private readonly MpiCalls _calls;
    private readonly nint _communicator;
    private readonly bool _startedMpi;
    private readonly Backoff _backoff = new();
    private readonly List<nint> _pending = [];
    private readonly SharedWindows _windows;
    private long _waitTicks;

    /// <param name="joined">A communicator to duplicate, or null to start MPI.</param>
    public MpiCommunicator(MpiCalls calls, nint? joined)
    {
        _calls = calls;
        _startedMpi = joined is null;
        if (_startedMpi)
        {
            calls.Initialise();
        }

        _communicator = joined is nint original ? calls.Duplicate(original) : calls.Library.Abi.World;
        Rank = calls.RankIn(_communicator);
        Size = calls.SizeOf(_communicator);

        // In a blocking call Open MPI yields when it has too few cores, and MPICH does not.
        Hardware hardware = Hardware.Of(this);
        bool crowded = Family == MpiFamily.Mpich && Size > CrowdedCore * hardware.Cores;
        _windows = new SharedWindows(this, calls, _communicator, crowded);
        _backoff.Oversubscribed = hardware.Oversubscribed;
        _waitTicks = 0;
    }

    public int Rank { get; }

    public int Size { get; }

    public MpiFamily Family => _calls.Library.Family;

    public string Library => MpiLibrary.Title(Family);

    public string Version => _calls.Library.Version;

    public HostMap Hosts => _windows.Hosts;

    public double WaitSeconds => (double)_waitTicks / Stopwatch.Frequency;

    public void AllReduce(Span<double> values, Reduction reduction)
    {
        fixed (double* start = values)
            AllReduce(_communicator, (long*)start, values.Length, integers: false, reduction);
    }

    public void AllReduce(Span<long> values, Reduction reduction)
    {
        fixed (long* start = values)
            AllReduce(_communicator, start, values.Length, integers: true, reduction);
    }

    /// <summary>A reduction over some of the ranks, which have a communicator of their own.</summary>
    public long ReduceAmong(nint communicator, long value, Reduction reduction)
    {
        AllReduce(communicator, &value, 1, integers: true, reduction);
        return value;
    }

    public void AllGather(Span<double> whole, Ranges partition)
    {
        if (whole.IsEmpty)
            return;
        long began = Stopwatch.GetTimestamp();
        fixed (double* start = whole)
        fixed (
            int* counts = partition.Counts,
                starts = partition.Starts
        )
        {
            _pending.Add(_calls.StartAllGather(_communicator, start, counts, starts));
            Finish(began);
        }
    }

    public void Begin(ReadOnlySpan<Message> sends, ReadOnlySpan<Message> receives)
    {
        long began = Stopwatch.GetTimestamp();
        Start(receives, send: false);
        Start(sends, send: true);
        _waitTicks += Stopwatch.GetTimestamp() - began;
    }

    public void Poll()
    {
        if (_pending.Count > 0 && _calls.Test(_pending[^1]))
            _pending.RemoveAt(_pending.Count - 1);
    }

    public void End() => Finish(Stopwatch.GetTimestamp());

    public SharedSegment? Share(long bytes) => _windows.Allocate(bytes);

    public void AwaitHost(SharedSegment segment)
    {
        long began = Stopwatch.GetTimestamp();
        while (!segment.AllArrived)
        {
            // The ranks awaited may themselves wait for a message of ours, even one that MPI has called finished.
            _calls.Progress(_communicator);
            _backoff.Pause(began);
        }

        _waitTicks += Stopwatch.GetTimestamp() - began;
    }

    public void Abort(int exitCode) => Posix.Silently(() => _calls.Abort(_communicator, exitCode));

    public void Dispose()
    {
        bool unsettled = _startedMpi && Family == MpiFamily.Mpich && Hosts.Count > 1;
        _windows.Dispose();
        if (!_startedMpi)
        {
            _calls.FreeCommunicator(_communicator);
            return;
        }

        if (unsettled)
            SettleConnections();
        _calls.Finalise();
    }

    /// <summary>
    /// In MPICH's MPI_Finalize over UCX and TCP, a rank waits for an answer from each rank that it has sent to, and
    /// then answers no more. So a rank hangs if a peer is through before it has asked. None is, if each must wait for
    /// all the others, and they give their answers only from within MPI_Finalize.
    /// </summary>
    private void SettleConnections()
    {
        using var words = new NativeArray<long>(2L * Size);
        int[] others = [.. Enumerable.Range(0, Size).Where(rank => rank != Rank)];
        Begin(
            [.. others.Select(rank => Message.Of(rank, words, rank, 1))],
            [.. others.Select(rank => Message.Of(rank, words, Size + rank, 1))]
        );
        End();
        this.Any(false);
        Thread.Sleep(LeavingTime);
    }

    private void AllReduce(nint communicator, long* values, int count, bool integers, Reduction reduction)
    {
        for (long done = 0; done < count; done += LargestReduction)
        {
            long began = Stopwatch.GetTimestamp();
            int piece = (int)Math.Min(count - done, LargestReduction);
            _pending.Add(_calls.StartAllReduce(communicator, values + done, piece, integers, reduction));
            Finish(began);
        }
    }

    private void Start(ReadOnlySpan<Message> messages, bool send)
    {
        foreach (Message message in messages)
        {
            for (long done = 0; done < message.Bytes; done += LargestMessage)
            {
                int piece = (int)Math.Min(message.Bytes - done, LargestMessage);
                _pending.Add(
                    _calls.StartMessage(_communicator, message.Address + (nint)done, piece, message.Peer, send)
                );
            }
        }
    }

    /// <summary>
    /// A test of any request advances them all, so the order in which they are awaited cannot deadlock.
    /// </summary>
    private void Finish(long began)
    {
        foreach (nint request in _pending)
        {
            while (!_calls.Test(request))
            {
                _backoff.Pause(began);
            }
        }

        _pending.Clear();
        _waitTicks += Stopwatch.GetTimestamp() - began;
    }
}

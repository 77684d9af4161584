using System.Diagnostics;
using PageRankMpi.Distribution;

namespace PageRankMpi.Mpi;

/// <summary>
/// What the two MPI families share. Every operation is started without blocking and then polled, because
/// blocking calls spin: with more ranks than cores they starve the very ranks that they wait for.
/// </summary>
internal abstract unsafe class MpiCommunicator(nint library) : ICommunicator
{
    /// <summary>MPI counts are 32-bit, so longer messages go in pieces.</summary>
    private const int LargestMessage = 1 << 30;

    private const int LargestReduction = 1 << 22;

    private static readonly long YieldTicks = Stopwatch.Frequency / 20;

    private readonly List<nint> _pending = [];
    private long _waitTicks;

    public int Rank { get; protected init; }

    public int Size { get; protected init; }

    public abstract string Library { get; }

    public string Version => MpiLibrary.VersionOf(library);

    public double WaitSeconds => (double)_waitTicks / Stopwatch.Frequency;

    public void AllReduce(Span<double> values, Reduction reduction)
    {
        fixed (double* start = values)
            AllReduce((long*)start, values.Length, integers: false, reduction);
    }

    public void AllReduce(Span<long> values, Reduction reduction)
    {
        fixed (long* start = values)
            AllReduce(start, values.Length, integers: true, reduction);
    }

    public void AllGather(Span<double> whole, Partition partition)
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
            _pending.Add(StartAllGather(start, counts, starts));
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
        if (_pending.Count > 0 && Test(_pending[^1]))
            _pending.RemoveAt(_pending.Count - 1);
    }

    public void End() => Finish(Stopwatch.GetTimestamp());

    public abstract void Abort(int exitCode);

    public abstract void Dispose();

    protected static void Check(int status, string call)
    {
        if (status != 0)
            throw new InvalidOperationException($"{call} failed with MPI error {status}");
    }

    protected abstract nint StartAllReduce(void* values, int count, bool integers, Reduction reduction);

    protected abstract nint StartAllGather(double* whole, int* counts, int* starts);

    protected abstract nint StartMessage(nint address, int bytes, int peer, bool send);

    /// <summary>Lets MPI make progress, and tells whether a request has finished.</summary>
    protected abstract bool Test(nint request);

    private void AllReduce(long* values, int count, bool integers, Reduction reduction)
    {
        for (long done = 0; done < count; done += LargestReduction)
        {
            long began = Stopwatch.GetTimestamp();
            _pending.Add(
                StartAllReduce(values + done, (int)Math.Min(count - done, LargestReduction), integers, reduction)
            );
            Finish(began);
        }
    }

    private void Start(ReadOnlySpan<Message> messages, bool send)
    {
        foreach (Message message in messages)
        {
            for (long done = 0; done < message.Bytes; done += LargestMessage)
            {
                _pending.Add(
                    StartMessage(
                        message.Address + (nint)done,
                        (int)Math.Min(message.Bytes - done, LargestMessage),
                        message.Peer,
                        send
                    )
                );
            }
        }
    }

    private void Finish(long began)
    {
        foreach (nint request in _pending)
        {
            for (int polls = 1; !Test(request); polls++)
            {
                // A long wait, as for a rank that reads or writes a file, also naps so as not to burn a core.
                if (polls % 256 == 0 && Stopwatch.GetTimestamp() - began > YieldTicks)
                    Thread.Sleep(1);
                else if (polls % 4 == 0)
                    Thread.Yield();
            }
        }

        _pending.Clear();
        _waitTicks += Stopwatch.GetTimestamp() - began;
    }
}

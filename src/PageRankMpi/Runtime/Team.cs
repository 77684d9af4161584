using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace PageRankMpi.Runtime;

/// <summary>
/// The threads of one rank. The caller is thread 0. Parallel.For is not used because it allocates on
/// every call and lets its workers fall asleep between steps that are a millisecond apart.
/// </summary>
internal sealed class Team : IDisposable
{
    public const int Largest = 1024;

    private const int WorthDividing = 1 << 16;

    private static readonly long SpinTicks = Stopwatch.Frequency / 500;

    private readonly object _gate = new();
    private readonly Exception?[] _faults;
    private Action<int>? _job;
    private int _generation;
    private int _running;

    public Team(int size)
    {
        Size = size;
        _faults = new Exception?[size];
        for (int thread = 1; thread < size; thread++)
        {
            int index = thread;
            new Thread(() => Serve(index)) { IsBackground = true, Name = $"team {index}" }.Start();
        }
    }

    public int Size { get; }

    /// <summary>The part of 0..count that falls to a thread.</summary>
    public (long Start, long End) Share(long count, int thread) => (count * thread / Size, count * (thread + 1) / Size);

    /// <summary>Runs the job once on each thread. Of several faults, the one earliest in the input is thrown.</summary>
    public void Run(Action<int> job)
    {
        if (Size == 1)
        {
            job(0);
            return;
        }

        _running = Size;
        Announce(job);
        Work(job, 0);
        for (SpinWait wait = default; Volatile.Read(ref _running) > 0; )
            wait.SpinOnce(sleep1Threshold: 20_000);

        Exception? first = null;
        foreach (Exception? fault in _faults)
        {
            if (fault is not null && (first is null || Position(fault) < Position(first)))
                first = fault;
        }

        if (first is not null)
            ExceptionDispatchInfo.Throw(first);
    }

    /// <summary>Runs a job on each thread's <see cref="Share"/>, or on the whole if that is short.</summary>
    public void Divide(long count, Action<long, long> job)
    {
        if (count < WorthDividing)
        {
            job(0, count);
            return;
        }

        Run(thread =>
        {
            (long start, long end) = Share(count, thread);
            job(start, end);
        });
    }

    public void Dispose() => Announce(null);

    private static long Position(Exception fault) => (fault as InputException)?.Position ?? -1;

    private void Announce(Action<int>? job)
    {
        lock (_gate)
        {
            _job = job;
            _generation++;
            Monitor.PulseAll(_gate);
        }
    }

    private void Serve(int thread)
    {
        for (int seen = 0; ; seen++)
        {
            long patience = Stopwatch.GetTimestamp() + SpinTicks;
            for (
                SpinWait wait = default;
                Volatile.Read(ref _generation) == seen && Stopwatch.GetTimestamp() < patience;

            )
            {
                wait.SpinOnce(sleep1Threshold: -1);
            }
            if (Volatile.Read(ref _generation) == seen)
            {
                lock (_gate)
                {
                    while (_generation == seen)
                        Monitor.Wait(_gate);
                }
            }

            if (Volatile.Read(ref _job) is not { } job)
                return;
            Work(job, thread);
        }
    }

    private void Work(Action<int> job, int thread)
    {
        _faults[thread] = null;
        try
        {
            job(thread);
        }
        catch (Exception fault)
        {
            _faults[thread] = fault;
        }

        Interlocked.Decrement(ref _running);
    }
}

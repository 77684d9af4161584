using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using PageRankMpi.Distribution;

namespace PageRankMpi.Tests.Support;

/// <summary>
/// Ranks as threads, so that thousands of small parallel runs take seconds. MpiTests run the real thing.
/// </summary>
internal sealed class ThreadWorld(int rank, BlockingCollection<byte[]>[,] mail, HostMap hosts, CancellationToken failed)
    : ICommunicator
{
    private Message[] _awaited = [];

    public int Rank => rank;

    public int Size => mail.GetLength(0);

    public string Library => "threads";

    public double WaitSeconds => 0;

    public HostMap Hosts => hosts;

    /// <summary>What this rank has sent as messages, apart from collectives.</summary>
    public long BytesPosted { get; private set; }

    /// <summary>Returns each rank's result. Bad input must give the same error on all ranks.</summary>
    /// <param name="hostOf">Names each rank's host. By default there are three ranks to a host.</param>
    public static T[] Run<T>(int ranks, int threads, Func<Machine, T> job, Func<int, int>? hostOf = null)
    {
        hostOf ??= rank => rank / 3;
        var hosts = new HostMap([.. Enumerable.Range(0, ranks).Select(rank => (long)hostOf(rank))]);
        var mail = new BlockingCollection<byte[]>[ranks, ranks];
        for (int i = 0; i < ranks * ranks; i++)
            mail[i / ranks, i % ranks] = [];
        using var failed = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var results = new T[ranks];
        var faults = new Exception?[ranks];
        Thread[] running =
        [
            .. Enumerable
                .Range(0, ranks)
                .Select(rank => new Thread(() =>
                {
                    try
                    {
                        using var team = new Team(threads);
                        results[rank] = job(
                            new Machine(
                                ranks == 1 ? new SingleProcess() : new ThreadWorld(rank, mail, hosts, failed.Token),
                                team
                            )
                        );
                    }
                    catch (Exception fault)
                    {
                        faults[rank] = fault;
                        failed.CancelAfter(fault is InputException ? 5000 : 0);
                    }
                })),
        ];
        Array.ForEach(running, thread => thread.Start());
        Array.ForEach(running, thread => thread.Join());

        if (faults.FirstOrDefault(fault => fault is not (null or OperationCanceledException)) is not { } first)
            return faults.All(fault => fault is null) ? results : throw new TimeoutException("The ranks hung.");
        if (first is InputException)
        {
            Assert.That(
                faults.Select(fault => fault?.Message),
                Is.All.EqualTo(first.Message),
                "all ranks fail together"
            );
        }
        ExceptionDispatchInfo.Throw(first);
        return results;
    }

    public void AllReduce(Span<double> values, Reduction reduction) => AllReduce(values, (a, b) => reduction switch
            {
                Reduction.Sum => a + b,
                Reduction.Min => Math.Min(a, b),
                _ => Math.Max(a, b),
            });

    public void AllReduce(Span<long> values, Reduction reduction) => AllReduce(values, (a, b) => reduction switch
            {
                Reduction.Sum => a + b,
                Reduction.Min => Math.Min(a, b),
                Reduction.Max => Math.Max(a, b),
                _ => a | b,
            });

    public void AllGather(Span<double> whole, Ranges partition)
    {
        PostToAll(MemoryMarshal.AsBytes(whole.Slice(partition.Starts[rank], partition.Counts[rank])).ToArray());
        for (int peer = 0; peer < Size; peer++)
            MemoryMarshal.Cast<byte, double>(mail[peer, rank].Take(failed)).CopyTo(whole[partition.Starts[peer]..]);
    }

    public void Begin(ReadOnlySpan<Message> sends, ReadOnlySpan<Message> receives)
    {
        foreach (Message message in sends.ToArray().Where(message => message.Bytes > 0))
        {
            byte[] bytes = new byte[message.Bytes];
            Marshal.Copy(message.Address, bytes, 0, bytes.Length);
            mail[rank, message.Peer].Add(bytes, failed);
            BytesPosted += bytes.Length;
        }

        _awaited = receives.ToArray();
    }

    public void Poll() { }

    public void End()
    {
        foreach (Message message in _awaited.Where(message => message.Bytes > 0))
        {
            byte[] bytes = mail[message.Peer, rank].Take(failed);
            if (bytes.Length != message.Bytes)
            {
                throw new InvalidOperationException(
                    $"Expected {message.Bytes} bytes from rank {message.Peer}, got {bytes.Length}."
                );
            }
            Marshal.Copy(bytes, 0, message.Address, bytes.Length);
        }
    }

    public SharedSegment? Share(long bytes)
    {
        const int Alignment = 64;
        int[] neighbours = hosts.RanksBeside(rank);
        long[] blocks = new long[Size];
        if (rank == neighbours[0])
        {
            byte[] zeros = new byte[Alignment + SharedSegment.HeaderBytes + bytes];
            blocks[rank] = Marshal.AllocHGlobal(zeros.Length);
            Marshal.Copy(zeros, 0, (nint)blocks[rank], zeros.Length);
        }

        AllReduce(blocks, Reduction.Sum);
        nint block = (nint)blocks[neighbours[0]];
        nint start = (block + Alignment - 1) & -Alignment;
        return new SharedSegment(start, bytes, neighbours.Length, () => Marshal.FreeHGlobal(block));
    }

    /// <summary>
    /// It sleeps, as tests run side by side. A rank that arrives comes here soon after, and wakes the rest.
    /// </summary>
    public void AwaitHost(SharedSegment segment)
    {
        int[] host = hosts.RanksBeside(rank);
        lock (host)
        {
            Monitor.PulseAll(host);
            while (!segment.AllArrived)
            {
                failed.ThrowIfCancellationRequested();
                Monitor.Wait(host, millisecondsTimeout: 5);
            }
        }
    }

    public void Abort(int exitCode) => throw new NotSupportedException();

    public void Dispose() { }

    private void AllReduce<T>(Span<T> values, Func<T, T, T> combine)
        where T : unmanaged
    {
        PostToAll(MemoryMarshal.AsBytes(values).ToArray());
        for (int peer = 0; peer < Size; peer++)
        {
            ReadOnlySpan<T> theirs = MemoryMarshal.Cast<byte, T>(mail[peer, rank].Take(failed));
            for (int i = 0; i < values.Length; i++)
                values[i] = peer == 0 ? theirs[i] : combine(values[i], theirs[i]);
        }
    }

    private void PostToAll(byte[] bytes)
    {
        for (int peer = 0; peer < Size; peer++)
            mail[rank, peer].Add(bytes, failed);
    }
}

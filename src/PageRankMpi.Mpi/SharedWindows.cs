using System.Runtime.InteropServices;
using PageRankMpi.Distribution;

namespace PageRankMpi.Mpi;

/// <summary>
/// The memory that a communicator's ranks share on each host, from MPI_Win_allocate_shared. MPI's calls here block and
/// spin, so each follows a reduction, in which the ranks wait for one another politely.
/// </summary>
internal sealed partial class SharedWindows : IDisposable
{
    /// <summary>Set to 0, it makes every rank keep its own copies.</summary>
    public const string Variable = "PAGERANK_SHARED_MEMORY";

    /// <summary>Both families back a window with a file here.</summary>
    private const string Folder = "/dev/shm";

    /// <summary>MPI's own queues live in the same folder, and fill it as they are used.</summary>
    private const long RoomForEachRank = 8 << 20;

    private const int Remove = 9;
    private const int PopulateForWriting = 23;
    private const int UnknownAdvice = 22;

    private static readonly long Page = Environment.SystemPageSize;

    private readonly MpiCommunicator _world;
    private readonly MpiCalls _calls;
    private readonly nint _host;
    private readonly List<(nint Window, SharedSegment Segment)> _windows = [];

    public SharedWindows(MpiCommunicator world, MpiCalls calls, nint communicator)
    {
        _world = world;
        _calls = calls;
        world.Sum(0L);
        _host = calls.SplitByHost(communicator);

        long firstRank = world.ReduceAmong(_host, world.Rank, Reduction.Min);
        Hosts = new HostMap(world.Concatenate([firstRank]));
    }

    public HostMap Hosts { get; }

    /// <inheritdoc cref="ICommunicator.Share"/>
    public SharedSegment? Allocate(long bytes)
    {
        FreeDisposed();
        int[] neighbours = Hosts.RanksBeside(_world.Rank);
        long length = RoundUp(SharedSegment.HeaderBytes + bytes);

        // A library that fails on one rank may leave the others waiting, so it is not asked for what cannot be had.
        bool unwanted = Environment.GetEnvironmentVariable(Variable) == "0";
        if (_world.Any(unwanted || !HasRoom(length + neighbours.Length * RoomForEachRank)))
        {
            return null;
        }

        bool first = _world.Rank == neighbours[0];
        nint? allocated = _calls.AllocateWindow(_host, first ? length + Page : 0);
        if (_world.Any(allocated is null))
        {
            // Freeing is collective, and some rank has nothing to free. The pages of the others were never touched.
            return null;
        }

        nint window = allocated!.Value;
        (nint address, long seen) = _calls.FirstPartOf(window);
        nint start = (nint)RoundUp(address);
        bool usable = seen >= length + Page && (!first || Claim(start, length));
        if (_world.Any(!usable))
        {
            _calls.FreeWindow(window);
            return null;
        }

        var segment = new SharedSegment(start, bytes, neighbours.Length, () => _ = Advise(start, length, Remove));
        _windows.Add((window, segment));
        return segment;
    }

    public void Dispose()
    {
        _world.Sum(0L);
        foreach ((nint window, SharedSegment segment) in _windows)
        {
            segment.Dispose();
            _calls.FreeWindow(window);
        }

        _calls.FreeCommunicator(_host);
    }

    private static bool HasRoom(long bytes)
    {
        try
        {
            return new DriveInfo(Folder).AvailableFreeSpace >= bytes;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>
    /// Takes the pages now and clears them. A full file system then gives an error here, where a first write would give
    /// SIGBUS. Linux before 5.14 cannot do that, which leaves the check for room.
    /// </summary>
    private static unsafe bool Claim(nint start, long length)
    {
        if (Advise(start, length, PopulateForWriting) != 0 && Marshal.GetLastPInvokeError() != UnknownAdvice)
        {
            return false;
        }

        NativeMemory.Clear((void*)start, (nuint)length);
        return true;
    }

    private static long RoundUp(long value) => (value + Page - 1) & -Page;

    [LibraryImport("libc", EntryPoint = "madvise", SetLastError = true)]
    private static partial int Advise(nint address, long length, int advice);

    /// <summary>
    /// A disposed segment has given back its pages, but its window can only be freed by all ranks together.
    /// </summary>
    private void FreeDisposed()
    {
        long[] disposed = [.. _windows.Select(entry => entry.Segment.IsDisposed ? 1L : 0L)];
        _world.AllReduce(disposed, Reduction.Min);
        for (int i = disposed.Length - 1; i >= 0; i--)
        {
            if (disposed[i] == 1)
            {
                _calls.FreeWindow(_windows[i].Window);
                _windows.RemoveAt(i);
            }
        }
    }
}

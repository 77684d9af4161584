using PageRankMpi.Distribution;

namespace PageRankMpi.Mpi;

/// <summary>
/// The memory that a communicator's ranks share on each host, from MPI_Win_allocate_shared. MPI's calls here block and
/// spin, so each follows a reduction, in which the ranks wait for one another without holding a core.
/// </summary>
/// <param name="crowded">
/// Whether so many ranks spin on each core that one such call takes seconds. None is then made for a small segment.
/// </param>
internal sealed class SharedWindows(MpiCommunicator world, MpiCalls calls, nint communicator, bool crowded)
    : IDisposable
{
    /// <summary>Set to 0, it makes every rank keep its own copies.</summary>
    private const string Variable = "PAGERANK_SHARED_MEMORY";

    /// <summary>Both families back a window with a file here.</summary>
    private const string Folder = "/dev/shm";

    /// <summary>MPI's own queues live in the same folder, and fill it as they are used.</summary>
    private const long RoomForEachRank = 8 << 20;

    private const long SmallSegment = 2 << 20;

    private static readonly long Page = Environment.SystemPageSize;

    private readonly List<Window> _windows = [];
    private HostMap? _hosts;
    private HostSplit? _split;

    public HostMap Hosts => _hosts ??= crowded ? HostsByName() : Split.Hosts;

    private HostSplit Split => _split ??= SplitByHost();

    /// <inheritdoc cref="ICommunicator.Share"/>
    public SharedSegment? Allocate(long bytes)
    {
        FreeDisposed();
        int[] neighbours = Hosts.RanksBeside(world.Rank);
        long length = RoundUp(SharedSegment.HeaderBytes + bytes);
        if (!ShouldAsk(length, neighbours))
        {
            return null;
        }

        bool first = world.Rank == neighbours[0];
        nint? allocated = calls.AllocateWindow(Split.Communicator, first ? length + Page : 0);
        if (world.Any(allocated is null))
        {
            // Freeing is collective, and some rank has nothing to free. The pages of the others were never touched.
            return null;
        }

        nint handle = allocated!.Value;
        (nint address, long seen) = calls.FirstPartOf(handle);
        var pages = new WindowPages((nint)RoundUp(address), length);
        bool usable = seen >= length + Page && (!first || pages.Claim());
        var window = new Window(handle, pages, new SharedSegment(pages.Start, bytes, neighbours.Length, pages.Release));
        if (world.Any(!usable))
        {
            Free(window);
            return null;
        }

        _windows.Add(window);
        return window.Segment;
    }

    public void Dispose()
    {
        if (_split is not null)
        {
            world.Sum(0L);
            _windows.ForEach(Free);
            calls.FreeCommunicator(_split.Communicator);
        }
    }

    private static long FreeBytes()
    {
        try
        {
            return new DriveInfo(Folder).AvailableFreeSpace;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }

    private static long RoundUp(long value) => (value + Page - 1) & -Page;

    /// <summary>
    /// A library that fails on one rank may leave the others waiting, so it is not asked for what cannot be had.
    /// </summary>
    private bool ShouldAsk(long length, int[] neighbours)
    {
        bool unwanted = Environment.GetEnvironmentVariable(Variable) == "0";
        bool fits = FreeBytes() >= length + neighbours.Length * RoomForEachRank;
        if (world.Any(unwanted || !fits) || (crowded && !world.Any(length >= SmallSegment)))
        {
            return false;
        }

        // Hosts that were told by their names may not be MPI's.
        return !world.Any(!neighbours.SequenceEqual(Split.Hosts.RanksBeside(world.Rank)));
    }

    private HostMap HostsByName()
    {
        string[] names = new string(world.Concatenate<char>(Environment.MachineName + "\n")).Split('\n')[..^1];
        return new HostMap(Array.ConvertAll(names, name => (long)Array.IndexOf(names, name)));
    }

    private HostSplit SplitByHost()
    {
        world.Sum(0L);
        nint host = calls.SplitByHost(communicator);
        long firstRank = world.ReduceAmong(host, world.Rank, Reduction.Min);
        return new HostSplit(host, new HostMap(world.Concatenate([firstRank])));
    }

    /// <summary>
    /// A disposed segment has given back its pages, but its window can only be freed by all ranks together.
    /// </summary>
    private void FreeDisposed()
    {
        long[] disposed = [.. _windows.Select(window => window.Segment.IsDisposed ? 1L : 0L)];
        world.AllReduce(disposed, Reduction.Min);
        for (int i = disposed.Length - 1; i >= 0; i--)
        {
            if (disposed[i] == 1)
            {
                Free(_windows[i]);
                _windows.RemoveAt(i);
            }
        }
    }

    private void Free(Window window)
    {
        window.Pages.Dispose();
        calls.FreeWindow(window.Handle);
    }

    /// <param name="Communicator">Of this host's ranks.</param>
    private sealed record HostSplit(nint Communicator, HostMap Hosts);

    private sealed record Window(nint Handle, WindowPages Pages, SharedSegment Segment);
}

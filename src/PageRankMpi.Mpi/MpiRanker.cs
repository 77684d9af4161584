using System.Runtime.CompilerServices;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Runtime;

namespace PageRankMpi.Mpi;

/// <summary>
/// Ranks a graph on the ranks of an MPI communicator. Every member but <see cref="Rank"/> and <see cref="Size"/> is
/// collective: all ranks call it, with the same options, from the thread that started MPI. Bad input or a cancellation
/// on any rank throws on all of them.
/// </summary>
public sealed class MpiRanker : IDisposable
{
    private ICommunicator? _world;

    internal MpiRanker(ICommunicator world)
    {
        _world = world;
        Rank = world.Rank;
        Size = world.Size;
    }

    /// <summary>This process's rank.</summary>
    public int Rank { get; }

    /// <summary>The number of ranks.</summary>
    public int Size { get; }

    private ICommunicator World => _world ?? throw new ObjectDisposedException(nameof(MpiRanker));

    /// <summary>
    /// Starts MPI, once in a process, with the library of whichever launcher started it: MPICH's family or Open MPI.
    /// With no launcher it is one rank, and needs no MPI.
    /// </summary>
    /// <exception cref="PageRankException">
    /// The launcher's library is missing, or would make each rank a job of its own.
    /// </exception>
    public static MpiRanker Start() => Connected(() => Launch.Detect().Connect());

    /// <summary>
    /// Lets MPI.NET find MPICH's library on Linux. Call it before making an <see cref="MPI.Environment"/>. It is not
    /// collective.
    /// </summary>
    /// <exception cref="PageRankException">
    /// There is no such library, or the launcher is Open MPI's, which MPI.NET cannot drive.
    /// </exception>
    public static void PrepareMpiNet()
    {
        try
        {
            MpiNetCalls.Bind(Launch.Detect().LoadForMpiNet());
        }
        catch (InputException fault)
        {
            throw new PageRankException(fault);
        }
    }

    /// <summary>
    /// Joins a communicator of a program that uses MPI.NET. It works on a duplicate, so its messages never meet the
    /// program's.
    /// </summary>
    public static MpiRanker Attach(MPI.Intracommunicator communicator)
    {
        ArgumentNullException.ThrowIfNull(communicator);
        return Attach(HandleOf(communicator));
    }

    /// <summary>
    /// Joins a communicator of a program that has started MPI through any other binding, of either family. It works on
    /// a duplicate.
    /// </summary>
    /// <param name="communicator">The C handle, an <c>MPI_Comm</c>.</param>
    /// <exception cref="PageRankException">No MPI library has been started in this process.</exception>
    public static MpiRanker Attach(nint communicator) => Connected(() => LibrarySearch.Started().Join(communicator));

    /// <summary>
    /// Ranks the graph that the ranks' rows make. The result has the scores of this rank's rows, in their order.
    /// </summary>
    /// <param name="rows">This rank's block.</param>
    /// <inheritdoc cref="PageRank.OfLinks"/>
    public PageRankResult<int> OfRows(
        LinkRows rows,
        PageRankOptions<int>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(rows);
        return new SingleSolve<int>(World, options, progress, cancellation).Of(weighted: false, (rules, _) =>
            GraphFromRows(rows, rules)
        );
    }

    /// <summary>
    /// Ranks a graph file that every rank sees at the same path. Each reads its own share, and gets that share's
    /// scores. Any weights are ignored.
    /// </summary>
    /// <inheritdoc cref="PageRank.OfFile"/>
    public PageRankResult<string> OfFile(
        string path,
        PageRankOptions<string>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    ) => SingleSolve.OfFile(World, path, weighted: false, options, progress, cancellation);

    /// <summary>Ranks such a file by its links' weights.</summary>
    /// <inheritdoc cref="PageRank.OfFile"/>
    public PageRankResult<string> OfWeightedFile(
        string path,
        PageRankOptions<string>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    ) => SingleSolve.OfFile(World, path, weighted: true, options, progress, cancellation);

    /// <summary>
    /// Reads a graph that can be ranked many times, from a file that every rank sees at the same path. Each rank holds
    /// a share of the pages. The graph can be used until this ranker is disposed of.
    /// </summary>
    /// <inheritdoc cref="LinkGraph.FromFile(string, GraphFileOptions, IProgress{long}, CancellationToken)"/>
    public LinkGraph<string> GraphFromFile(
        string path,
        GraphFileOptions? options = null,
        IProgress<long>? progress = null,
        CancellationToken cancellation = default
    ) => LinkGraph.FromFile(() => World, path, options ?? new(), progress, solve: null, cancellation);

    /// <summary>Makes such a graph from the ranks' rows. Each rank keeps the pages of its own.</summary>
    /// <param name="rows">This rank's block.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="PageRankException">The rows or an option are not valid.</exception>
    public LinkGraph<int> GraphFromRows(LinkRows rows, GraphOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        options ??= new();
        return LinkGraph.Build(
            new Call(World, options.Threads, default),
            () => World,
            options,
            machine =>
            {
                Graph graph = rows.ToGraph(machine, options.Rules);
                return new GraphParts<int>(graph, new NumberedPages((int)graph.Halo.First.Number, graph.Rows), []);
            }
        );
    }

    /// <summary>Ends MPI if <see cref="Start"/> began it, and otherwise frees the duplicate communicator.</summary>
    public void Dispose()
    {
        _world?.Dispose();
        _world = null;
    }

    private static MpiRanker Connected(Func<ICommunicator> connect)
    {
        try
        {
            return new MpiRanker(connect());
        }
        catch (InputException fault)
        {
            throw new PageRankException(fault);
        }
    }

    /// <summary>MPI.NET keeps the handle to itself.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "comm")]
    private static extern ref int HandleOf(MPI.Communicator communicator);
}

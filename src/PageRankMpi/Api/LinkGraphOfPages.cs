using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;

namespace PageRankMpi;

/// <summary>
/// A graph in memory, which never changes and can be ranked any number of times. In one process, any number of threads
/// may use it at once. Under MPI its methods are collective, and each rank has its own pages.
/// </summary>
/// <typeparam name="TPage">What names a page.</typeparam>
public sealed class LinkGraph<TPage> : IDisposable
    where TPage : notnull
{
    private const int HitsIterationLimit = 100_000;

    private readonly Graph _graph;
    private readonly PageIndex<TPage> _pages;

    private readonly SharedMemory _memory;
    private readonly Func<ICommunicator> _world;

    internal LinkGraph(GraphParts<TPage> parts, LinkRules rules, Arena memory, Func<ICommunicator> world)
    {
        _graph = memory.Own(parts.Graph);
        _pages = parts.Pages;
        Rules = rules;
        _world = world;

        // The threads that built it end with that call. A team of one can be shared, and each solve brings its own.
        _graph.Machine = _graph.Machine with { Team = memory.Own(new Team(1)) };
        _memory = new SharedMemory(memory);
        NoteTexts = parts.Notes;
        Notes = Wording.Of(parts.Notes);
    }

    /// <summary>The pages, in the order of every result's scores. Under MPI, this rank's.</summary>
    public IReadOnlyList<TPage> Pages => _pages;

    /// <summary>The number of pages on all ranks.</summary>
    public long PageCount => _graph.Pages;

    /// <summary>The number of links on all ranks.</summary>
    public long LinkCount => _graph.Links;

    /// <summary>How the input was understood: a header that was skipped, links that were merged, and so on.</summary>
    public IReadOnlyList<string> Notes { get; }

    internal LinkRules Rules { get; }

    /// <summary>The notes, with a placeholder for each <see cref="Setting"/>.</summary>
    internal IReadOnlyList<string> NoteTexts { get; }

    /// <summary>Computes PageRank, with a proven bound on the error.</summary>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="progress">Told of each iteration, on the calling thread.</param>
    /// <param name="cancellation">Looked at after each iteration.</param>
    /// <exception cref="PageRankException">An option is not valid.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public PageRankResult<TPage> Rank(
        PageRankOptions<TPage>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        return Run(CallOf(options.Threads, cancellation), (call, machine) =>
        {
            RankOptions solve = new Request<TPage>(call, _pages).Resolve(options);
            using RankResult result = Ranker.Rank(_graph, call.Attach(solve, machine, progress));
            return new PageRankResult<TPage>(_pages, result, NoteTexts);
        });
    }

    /// <summary>Computes PageRank for many teleport vectors, which share each pass over the links.</summary>
    /// <param name="topics">For each result, the pages to teleport to and their weights.</param>
    /// <inheritdoc cref="Rank"/>
    public IReadOnlyList<PageRankResult<TPage>> RankTopics(
        IReadOnlyList<IReadOnlyDictionary<TPage, double>> topics,
        PageRankOptions<TPage>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(topics);
        options ??= new();
        return Run<PageRankResult<TPage>[]>(CallOf(options.Threads, cancellation), (call, machine) =>
        {
            var request = new Request<TPage>(call, _pages);
            RankOptions solve = call.Attach(request.Resolve(options), machine, progress);
            using RankResult all = Ranker.RankTopics(_graph, request.Resolve(topics), solve);
            return [.. all.Columns.Select(column => new PageRankResult<TPage>(_pages, Alone(column), NoteTexts))];

            RankResult Alone(ScoreVector column) =>
                all with
                {
                    Columns = [column],
                    ErrorBound = column.ErrorBound,
                    Converged = column.ErrorBound <= solve.Tolerance,
                };
        });
    }

    /// <summary>Computes Kleinberg's hub and authority scores.</summary>
    /// <inheritdoc cref="Rank"/>
    public HitsResult<TPage> Hits(
        HitsOptions? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        return Run(CallOf(options.Threads, cancellation), (call, machine) =>
        {
            var solve = new RankOptions
            {
                Tolerance = options.Tolerance,
                MaxIterations = options.MaxIterations ?? HitsIterationLimit,
                Start = options.HubsByRow is { } hubs ? PageWeights.Of(hubs) : null,
            };
            call.World.Together(solve.Validate);
            call.RequireAgreement([$"{solve.Tolerance} {solve.MaxIterations}"]);
            using RankResult result = Ranker.Hits(_graph, call.Attach(solve, machine, progress));
            return new HitsResult<TPage>(_pages, result);
        });
    }

    /// <summary>Frees the graph, once the calls that are under way have ended. Results stay valid.</summary>
    public void Dispose() => _memory.Dispose();

    /// <summary>Promises that only one solve will follow, which may then hold the links just once.</summary>
    internal LinkGraph<TPage> GiveAway()
    {
        _graph.GiveAway();
        return this;
    }

    private Call CallOf(int? threads, CancellationToken cancellation) => new(_world(), threads, cancellation);

    private T Run<T>(Call call, Func<Call, Machine, T> work) =>
        _memory.Use(this, () => call.Run(machine => work(call, machine)));
}

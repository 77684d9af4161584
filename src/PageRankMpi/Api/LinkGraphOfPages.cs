using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;
using PageRankMpi.Ranking.Local;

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

    private readonly LinkRules _rules;
    private readonly SharedMemory _memory;
    private readonly Func<ICommunicator> _world;

    internal LinkGraph(GraphParts<TPage> parts, LinkRules rules, Arena memory, Func<ICommunicator> world)
    {
        _graph = memory.Own(parts.Graph);
        _pages = parts.Pages;
        _rules = rules;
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
            return new PageRankResult<TPage>(_pages, result, NoteTexts) { Model = solve with { Start = null } };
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
            return [.. all.Columns.Select(Alone).Select(topic => new PageRankResult<TPage>(_pages, topic, NoteTexts))];

            RankResult Alone(ScoreVector column, int topic) =>
                all with
                {
                    Columns = [column],
                    Orders = [all.Orders[topic]],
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

    /// <summary>
    /// Finds the best pages under PageRank that teleports to one seed, and proves their order. The first call turns the
    /// links round, and later ones cost only the seed's neighbourhood. On several ranks it solves the whole graph.
    /// </summary>
    /// <param name="seed">A page of the graph.</param>
    /// <param name="count">How many pages to list.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Looked at after each sweep.</param>
    /// <exception cref="PageRankException">There is no such page, or an option is not valid.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public RelatedResult<TPage> Related(
        TPage seed,
        int count = 10,
        RelatedOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(seed);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        options ??= new();
        var query = new NeighbourhoodQuery(count, options.Alpha)
        {
            Tolerance = options.Tolerance,
            Threshold = options.Threshold,
            Cancellation = cancellation,
        };

        // The push runs on the caller's thread, and only a solve starts others.
        return Run(CallOf(threads: 1, cancellation), (call, _) =>
        {
            Call solving = call with { Threads = options.Threads };
            solving.CheckThreads();
            call.World.Together(query.Validate);
            call.RequireAgreement([$"{count} {query.Alpha} {query.Tolerance}"]);
            int row = new Request<TPage>(call, _pages).RowOf(seed);
            Neighbourhood found = call.World.Size == 1 ? RelatedPages.Of(_graph, row, query, Solve) : Solve();
            return new RelatedResult<TPage>(found, [.. _pages.Gather(call.World, found.Top).Take(count)]);

            Neighbourhood Solve() =>
                solving.Run(machine =>
                    RelatedPages.BySolving(_graph, row, query, solving.Attach(new(), machine, null))
                );
        });
    }

    /// <summary>Shows which links give a page its score.</summary>
    /// <param name="result">
    /// From this graph's <see cref="Rank"/>, under the usual model, with dangling pages neither removed nor linked to
    /// themselves.
    /// </param>
    /// <param name="page">A page of the graph.</param>
    /// <exception cref="PageRankException">There is no such page, or the result is of another kind.</exception>
    public Explanation<TPage> Explain(PageRankResult<TPage> result, TPage page)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(page);
        return Run(CallOf(threads: 1, default), (call, _) =>
        {
            if (call.World.Any(result.Pages != _pages || result.Model is null || !ScoreSources.Explains(result.Model)))
            {
                throw new InputException(
                    "found a result that cannot be explained, expected one from this graph's Rank, "
                        + "with the default Model, and Dangling neither Self nor Remove"
                );
            }

            int row = new Request<TPage>(call, _pages).RowOf(page);
            var sources = ScoreSources.Of(_graph, result.Model!, result.ScoreArray, row);
            return new Explanation<TPage>(sources, _pages.Gather(call.World, sources.FromLinks));
        });
    }

    /// <summary>
    /// Computes PageRank and keeps it up to date while links and pages are added and removed. This graph does not
    /// change, and may be disposed of. It needs a single process, an alpha below 1, and the default model and dangling
    /// rule.
    /// </summary>
    /// <inheritdoc cref="Rank"/>
    public LiveRanking<TPage> RankLive(
        PageRankOptions<TPage>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        return Run(CallOf(options.Threads, cancellation), (call, machine) =>
        {
            RankOptions solve = call.Attach(new Request<TPage>(call, _pages).Resolve(options), machine, progress);
            IncrementalPageRank.Require(call.World, solve);
            var memory = new Arena();
            IncrementalPageRank ranking = AllocationScope.HandTo(memory, () =>
                new IncrementalPageRank(_graph, _rules.Duplicates, solve)
            );
            return new LiveRanking<TPage>(ranking, _pages, _rules, options, memory);
        });
    }

    /// <summary>
    /// Writes the graph in the format of the path's extension. A <c>.prg</c> file holds all of it and is the fastest to
    /// read. Pages are written as their text. Under MPI, rank 0 gathers the links and writes.
    /// </summary>
    /// <returns>What the format could not hold, such as pages with no links, or null if nothing was lost.</returns>
    /// <exception cref="PageRankException">The file cannot be written, or two pages have the same text.</exception>
    public string? Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Run(CallOf(threads: 1, default), (call, machine) =>
        {
            call.RequireAgreement([$"{path}"]);
            return GraphSaving.Save(machine, _graph, _pages, path);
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

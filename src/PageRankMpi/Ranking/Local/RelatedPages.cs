using PageRankMpi.Distribution;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking.Local;

/// <summary>
/// Answers queries for the pages nearest to a seed. The graph keeps its links by source, and a search for each thread
/// that has asked at once, so that a query after the first costs only what it visits.
/// </summary>
internal sealed class RelatedPages(Graph graph) : IDisposable
{
    /// <summary>Pushes over the whole graph so many times cost about as much as a solve.</summary>
    private const int MostPasses = 8;

    /// <summary>Pushing so many links takes too little time to be worth a solve.</summary>
    private const long FewLinks = 1 << 20;

    private readonly Lock _gate = new();
    private readonly Arena _memory = new();
    private readonly Stack<NeighbourhoodSearch> _idle = [];

    /// <summary>Pushes from the seed of a one-rank graph, and solves if that does not prove the order soon.</summary>
    /// <param name="solve">Calls <see cref="BySolving"/>, with the threads that only it needs.</param>
    public static Neighbourhood Of(Graph graph, int seed, NeighbourhoodQuery query, Func<Neighbourhood> solve)
    {
        RelatedPages searches = graph.InLinks.Layouts.Get(nameof(RelatedPages), () => new RelatedPages(graph));
        Neighbourhood found = searches.Search(seed, query);
        if (found.IsCertified)
            return found;
        Neighbourhood solved = solve();
        return solved with { LinksVisited = found.LinksVisited + solved.LinksVisited };
    }

    /// <summary>The same from a solve of the whole graph. Every rank calls it, and gets its own best pages.</summary>
    /// <param name="seed">The seed's row, or -1 on the ranks that do not have it.</param>
    /// <param name="options">The threads and the token of the solve.</param>
    public static Neighbourhood BySolving(Graph graph, int seed, NeighbourhoodQuery query, RankOptions options)
    {
        ICommunicator world = graph.Machine.World;
        double[] teleport = new double[graph.Rows];
        if (seed >= 0)
            teleport[seed] = 1;
        using RankResult result = Ranker.Rank(
            graph,
            options with
            {
                Alpha = query.Alpha,
                Tolerance = query.Tolerance,
                Teleport = PageWeights.Of(teleport),
            }
        );
        using NativeArray<int> best = BestFirst.Rows(result.Scores, query.Count);
        return new Neighbourhood(
            [.. best.Span.ToArray().Where(row => result.Scores[row] > 0).Select(row => (row, result.Scores[row]))],
            result.ErrorBound!.Value,
            result.Converged || result.CertifiedTop >= query.Count
        )
        {
            PagesVisited = graph.Pages,
            LinksVisited = (long)world.Sum(result.LinksVisited),
        };
    }

    public void Dispose() => _memory.Dispose();

    private Neighbourhood Search(int seed, NeighbourhoodQuery query)
    {
        NeighbourhoodSearch? search;

        lock (_gate)
        {
            if (!_idle.TryPop(out search))
                search = _memory.Own(AllocationScope.HandTo(_memory, () => new NeighbourhoodSearch(graph)));
        }

        try
        {
            return search.From(seed, query, Math.Max(FewLinks, MostPasses * graph.Links));
        }
        finally
        {
            lock (_gate)
                _idle.Push(search);
        }
    }
}

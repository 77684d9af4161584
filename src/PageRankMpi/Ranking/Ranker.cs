using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking;

/// <summary>The rankings of a graph. Every rank calls these, as often as it likes, and owns the result.</summary>
internal static class Ranker
{
    /// <summary>PageRank or Weighted PageRank, with a proven bound.</summary>
    public static RankResult Rank(Graph graph, RankOptions options)
    {
        options.Validate();
        return Driver.Run(graph, options, (backend, monitor) =>
            new PageRankIteration(graph, options, backend, monitor)
        );
    }

    /// <summary>PageRank for many teleport vectors at once: a column for each topic, with a bound of its own.</summary>
    public static RankResult RankTopics(Graph graph, TopicSet topics, RankOptions options)
    {
        options.ValidateForTopics();
        return Driver.Run(graph, options with { Exchange = ExchangeKind.Halo }, (backend, monitor) =>
            new TopicIteration(graph, topics, options, backend, monitor)
        );
    }

    /// <summary>Two columns: the authority scores, then the hub scores.</summary>
    public static RankResult Hits(Graph graph, RankOptions options)
    {
        options.Validate();
        return Driver.Run(graph, options, (backend, monitor) =>
            new HitsIteration(graph, options.Start, backend, monitor)
        );
    }
}

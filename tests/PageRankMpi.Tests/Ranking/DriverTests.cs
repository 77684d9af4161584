using PageRankMpi.Graphs;
using PageRankMpi.Ranking;

namespace PageRankMpi.Tests;

/// <summary>Every ranking stops, reports and is cancelled in the same way.</summary>
internal sealed class DriverTests
{
    private static readonly string[] Rankings = ["pagerank", "wpr", "topics", "hits"];

    private static readonly Job Hub = new SmallGraph(Shape.Hub, 1, weighted: false).Job() with { Ranks = 2 };

    [Test]
    public void TheCapStopsIt([ValueSource(nameof(Rankings))] string ranking)
    {
        RankResult[] results = Hub.OnGraph(graph =>
        {
            using RankResult result = Run(ranking, graph, new() { MaxIterations = 3 });
            return result;
        });
        Assert.That(
            results.Select(result => (result.Iterations, result.Stop)),
            Is.All.EqualTo((3L, StopReason.IterationCap))
        );
        Assert.That(results.Select(result => result.LinksVisited), Is.All.Positive);
    }

    [Test]
    public void OneRankCancelsItForAll([ValueSource(nameof(Rankings))] string ranking)
    {
        long[] last = Hub.OnGraph(graph =>
        {
            using var source = new CancellationTokenSource();
            long seen = 0;
            var options = new RankOptions { Cancellation = source.Token, Progress = CancelOnRankOne };
            Assert.Throws<OperationCanceledException>(() => Run(ranking, graph, options));
            return seen;

            void CancelOnRankOne(long iteration, double _)
            {
                seen = iteration;
                if (graph.Machine.World.Rank == 1)
                    source.Cancel();
            }
        });
        Assert.That(last, Is.All.InRange(1, 3));
    }

    private static RankResult Run(string ranking, Graph graph, RankOptions options) =>
        ranking switch
        {
            "pagerank" => Ranker.Rank(graph, options),
            "wpr" => Ranker.Rank(graph, options with { Model = Model.Wpr }),
            "topics" => Ranker.RankTopics(
                graph,
                new TopicSet(["first"], graph.Machine.World.Rank == 0 ? [(7, 0, 1.0)] : []),
                options
            ),
            _ => Ranker.Hits(graph, options),
        };
}

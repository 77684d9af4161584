using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

internal sealed class TopicTests
{
    [Test]
    public void EachTopicIsWithinItsOwnBound(
        [Values("auto", "power")] string method,
        [Values(Shape.Hub, Shape.HeavySelfLinks, Shape.AllDangling)] Shape shape,
        [Values(1, 3)] int ranks
    )
    {
        var graph = new SmallGraph(shape, 2, weighted: ranks == 1);
        double[][] teleports = [.. Enumerable.Range(0, 11).Select(graph.SomePages)];
        string file = Places.Write(
            string.Concat(
                teleports.SelectMany(
                    (weights, topic) => weights.Select((weight, page) => $"t{topic} {page} {weight}\n")
                )
            )
        );
        (double[] Scores, double Bound)[][] parts = (graph.Job() with { Ranks = ranks }).OnGraph(loaded =>
            Ranker
                .RankTopics(loaded, TopicSet.Read(loaded, file), new() { Method = Methods.Named(method) })
                .Columns.Select(topic => (topic.Scores.Span.ToArray(), topic.ErrorBound!.Value))
                .ToArray()
        );
        for (int topic = 0; topic < teleports.Length; topic++)
        {
            double error = parts
                .SelectMany(part => part[topic].Scores)
                .Zip(graph.Solve(0.85, teleports[topic]), (score, truth) => Math.Abs(score - truth))
                .Sum();
            Assert.That(parts[0][topic].Bound, Is.InRange(error, 1e-10));
        }
    }
}

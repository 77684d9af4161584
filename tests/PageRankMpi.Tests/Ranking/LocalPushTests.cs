using PageRankMpi.Graphs;
using PageRankMpi.Ranking;

namespace PageRankMpi.Tests;

internal sealed class LocalPushTests
{
    [Test]
    public void LocalPushIsWithinItsBound([Values] Shape shape, [Values(1e-3, 1e-9)] double threshold)
    {
        var graph = new SmallGraph(shape, 3, weighted: threshold < 1e-6);
        Neighbourhood near = graph
            .Job()
            .OnGraph(loaded =>
            {
                var links = new StoredOutLinks(loaded);
                return LocalPush.From(links, graph.Pages - 1, 0.85, threshold);
            })[0];
        Dictionary<int, double> scores = near.Scores.ToDictionary();
        double error = graph
            .Solve(0.85, [.. new double[graph.Pages - 1], 1])
            .Select((truth, page) => Math.Abs(truth - scores.GetValueOrDefault(page)))
            .Sum();
        Assert.That(near.ErrorBound, Is.InRange(error, error + 1e-9).And.LessThan(threshold * 3000));
        Assert.That(near.LinksVisited, Is.LessThanOrEqualTo(1 / (0.15 * threshold)));
    }
}

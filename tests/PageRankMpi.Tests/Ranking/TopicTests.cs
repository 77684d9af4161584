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
        Job job = graph.Job() with
        {
            Ranks = ranks,
            Options = new() { Method = Methods.Named(method) },
        };
        (double[] Scores, double Bound)[] topics = job.RankTopics(file);
        for (int topic = 0; topic < teleports.Length; topic++)
        {
            double error = topics[topic]
                .Scores.Zip(graph.Solve(0.85, teleports[topic]), (score, truth) => Math.Abs(score - truth))
                .Sum();
            Assert.That(topics[topic].Bound, Is.InRange(error, 1e-10));
        }
    }

    /// <summary>
    /// On a cycle, the page d links after the seed scores (1 − α) αᵈ/(1 − αⁿ). Links that run against the sweep give it
    /// negative and complex eigenvalues, which an extrapolation by a fixed factor would blow up.
    /// </summary>
    [Test]
    public void TopicsOnCyclesMatchTheClosedForm([Values(1, -1)] int direction, [Values(1, 2)] int ranks)
    {
        const double Alpha = 0.99;
        int[] lengths = [2, 3, 4, 5, 8, 9, 17];
        int[] firsts = [.. lengths.Select((_, cycle) => lengths.Take(cycle).Sum())];
        IEnumerable<string> links =
            from cycle in Enumerable.Range(0, lengths.Length)
            from step in Enumerable.Range(0, lengths[cycle])
            select $"{PageOf(cycle, step)} {PageOf(cycle, step + 1)}\n";
        string file = Places.Write(string.Concat(firsts.Select(first => $"t{first} {first}\n")));
        Job job = Job.Of(string.Concat(links)) with
        {
            Ranks = ranks,
            Options = new() { Alpha = Alpha },
        };
        (double[] Scores, double Bound)[] topics = job.RankTopics(file);

        foreach ((int cycle, int length) in lengths.Index())
        {
            double[] truth = new double[lengths.Sum()];
            for (int step = 0; step < length; step++)
                truth[PageOf(cycle, step)] = (1 - Alpha) * Math.Pow(Alpha, step) / (1 - Math.Pow(Alpha, length));
            double error = topics[cycle].Scores.Zip(truth, (a, b) => Math.Abs(a - b)).Sum();
            Assert.That(topics[cycle].Bound, Is.InRange(error, 1e-10));
        }

        int PageOf(int cycle, int step) => firsts[cycle] + (lengths[cycle] + direction * step) % lengths[cycle];
    }
}

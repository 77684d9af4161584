using PageRankMpi.Ranking;

namespace PageRankMpi.Tests;

internal sealed class TopOrderTests
{
    /// <summary>Del Corso, Gullì and Romani's example, whose pages 4 and 5 are tied.</summary>
    [Test]
    public void ATieDoesNotEndTheCertifiedOrder([Values(1, 2, 7)] int ranks)
    {
        CertifiedOrder order = OrderOf(Job.Of("1 2\n1 3\n2 3\n2 4\n2 5\n3 2\n") with { Ranks = ranks });
        Assert.That((order.Top, order.Places), Is.EqualTo((2, 5)));
        Assert.That(order.Ties, Is.EqualTo(new[] { new Tie(3, 4) }));
    }

    [TestCase(1000, 1000)]
    [TestCase(1001, 0)]
    public void ATieCountsOnlyIfItsEndIsSeen(int pages, int places)
    {
        string cycle = string.Concat(Enumerable.Range(0, pages).Select(page => $"{page} {(page + 1) % pages}\n"));
        Assert.That(OrderOf(Job.Of(cycle)).Places, Is.EqualTo(places));
    }

    [Test]
    public void AnOrderWithNoTieIsCertifiedToItsEnd()
    {
        IEnumerable<int> pages = Enumerable.Range(1, 2500);
        var weights = new PageWeights(Places.Write(string.Concat(pages.Select(page => $"{page} {page}\n"))), []);
        Job loops = Job.Of(string.Concat(pages.Select(page => $"{page} {page}\n")));
        CertifiedOrder order = OrderOf(loops with { Options = new() { Teleport = weights } });
        Assert.That((order.Top, order.Places, order.Ties.Count), Is.EqualTo((2500, 2500, 0)));
    }

    [Test]
    public void EachGroupOfARoughSolveHoldsItsTruePages([Values(Shape.Sparse, Shape.Hub)] Shape shape)
    {
        int groupsAfterATie = 0;
        for (int seed = 0; seed < 8; seed++)
        {
            var graph = new SmallGraph(shape, seed, weighted: true);
            var options = new RankOptions { Method = Solvers.Methods.Power, Tolerance = 1e-3 };
            Ranked ranked = (graph.Job() with { Options = options }).Rank();
            CertifiedOrder order = ranked.Result.Orders[0];
            string[] ours = BestFirst(ranked.Scores);
            string[] truth = BestFirst(SmallGraph.Named(graph.Solve(0.85)));
            IEnumerable<int> ends = Enumerable
                .Range(1, order.Places)
                .Where(place => !order.Ties.Any(tie => tie.First <= place && place < tie.Last));
            foreach (int end in ends)
            {
                Assert.That(ours[..end].Except(truth[..end]), Is.Empty, $"seed {seed}, place {end}");
                groupsAfterATie += end > order.Top ? 1 : 0;
            }
        }

        Assert.That(groupsAfterATie, Is.GreaterThan(20));

        static string[] BestFirst(Dictionary<string, double> scores) =>
            [.. scores.OrderByDescending(page => page.Value).Select(page => page.Key)];
    }

    private static CertifiedOrder OrderOf(Job job) => job.Rank().Result.Orders[0];
}

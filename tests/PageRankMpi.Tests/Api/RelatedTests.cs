namespace PageRankMpi.Tests;

internal sealed class RelatedTests
{
    [Test]
    public void TheTopIsTheTrueOneApartFromTies(
        [Values] Shape shape,
        [Values] bool weighted,
        [Values(1e-3, 1e-10)] double tolerance
    )
    {
        var small = new SmallGraph(shape, 3, weighted);
        using var graph = LinkGraph.FromMatrix(small.Weights);
        var random = new Random(1);
        for (int trial = 0; trial < (shape == Shape.Hub ? 3 : 12); trial++)
        {
            int seed = random.Next(small.Pages);
            int count = random.Next(1, 12);
            double alpha = trial % 3 == 0 ? 0.97 : 0.85;
            double[] teleport = new double[small.Pages];
            teleport[seed] = 1;
            double[] truth = small.Solve(alpha, teleport);
            var found = graph.Related(
                seed,
                count,
                new()
                {
                    Alpha = alpha,
                    Tolerance = tolerance,
                    Threshold = 0.5,
                }
            );

            Assert.That(found.Certified);
            Assert.That(found.Top.Sum(page => Math.Abs(truth[page.Page] - page.Score)), Is.AtMost(found.ErrorBound));
            Assert.That(found.Top.Select(page => page.Score - truth[page.Page]), Is.All.AtMost(1e-13));
            foreach ((int page, _) in found.Top)
            {
                Assert.That(truth[page], Is.AtLeast(truth.Max() - tolerance));
                truth[page] = 0;
            }

            if (found.Top.Count < count)
                Assert.That(truth.Max(), Is.AtMost(tolerance));
        }
    }

    /// <summary>The gaps alone would need a bound of 1e-10.</summary>
    [Test]
    public void ATiedMenuIsProvenWithoutVisitingTheGraph()
    {
        const int Pages = 100_000;
        const int Menu = 14;
        var random = new Random(2);
        var menu =
            from source in Enumerable.Range(0, Menu + 1)
            from target in Enumerable.Range(1, Menu)
            where source != target
            select (source, target);
        var exits = Enumerable.Range(1, Menu).Select(page => (page, 100 + page));
        var rest = Enumerable.Range(300, 3 * Pages).Select(link => (link / 3, link / 3 + 1 + random.Next(20)));
        using var graph = LinkGraph.FromLinks(menu.Concat(exits).Concat(rest));
        var found = graph.Related(0, 10, new() { Threshold = 1e-3 });
        Assert.That(found.Certified);
        Assert.That(found.Top.Select(page => page.Page), Has.Exactly(10).AtMost(Menu));
        Assert.That(found.ErrorBound, Is.GreaterThan(1e-3));
        Assert.That(found.LinksVisited, Is.LessThan(graph.LinkCount / 4));
    }

    /// <summary>The two branches differ only far from the pages that are compared, and by very little.</summary>
    [Test]
    public void ANearTieIsNotTakenForATie([Values(1, 2)] int heavier)
    {
        var branches = Enumerable.Range(1, 40).Select(page => (page, Math.Min(page + 2, 39 + (page + 1) % 2), 1.0));
        (int, int, double)[] forks = [(0, 3 - heavier, 1), (0, heavier, 1 + 1e-5)];
        using var graph = LinkGraph.FromWeightedLinks(forks.Concat(branches));
        var found = graph.Related(0, 5, new() { Threshold = 0.5 });
        Assert.That(
            found.Top.Select(page => page.Page),
            Is.EqualTo([0, heavier, 3 - heavier, heavier + 2, 5 - heavier])
        );
    }

    [Test]
    public void AToleranceBelowRoundingIsNotClaimed()
    {
        using var graph = LinkGraph.FromLinks([(0, 1), (0, 2), (1, 0), (2, 0)]);
        Assert.That(graph.Related(0, 3, new() { Tolerance = 1e-18 }).Certified, Is.False);
    }
}

using MathNet.Numerics.LinearAlgebra;

namespace PageRankMpi.Tests;

internal sealed class LiveRankingTests
{
    public enum Kind
    {
        Plain,
        Weighted,
        Counted,
        Undirected,
        Personalised,
    }

    [Test]
    public void NoErrorBuildsUpOverManyChanges([Values] Kind kind, [Values(1e-3, 1e-12)] double tolerance)
    {
        var random = new Random((int)kind);
        var mirror = new Mirror(kind);
        double alpha = tolerance > 1e-6 ? 0.95 : 0.85;
        GraphOptions rules = new() { CountDuplicates = kind == Kind.Counted, Undirected = kind == Kind.Undirected };
        LinkGraph<int> graph =
            kind == Kind.Weighted
                ? LinkGraph.FromWeightedLinks([], mirror.Pages, rules)
                : LinkGraph.FromLinks([], mirror.Pages, rules);
        using var live = graph.RankLive(
            new()
            {
                Alpha = alpha,
                Tolerance = tolerance,
                Teleport = mirror.Teleport,
            }
        );
        graph.Dispose();
        for (int round = 0; round < 600; round++)
        {
            for (int change = random.Next(1, 6); change > 0; change--)
                mirror.Change(live, random);
            double error = mirror.Solve(alpha).Sum(page => Math.Abs(page.Score - live[page.Page]));
            Assert.That(error, Is.AtMost(live.ErrorBound), $"round {round}");
            Assert.That(live.ErrorBound, Is.AtMost(tolerance), $"round {round}");
        }

        var snapshot = live.Snapshot();
        Assert.That(snapshot.Pages, Is.EquivalentTo(mirror.Pages));
        Assert.That(snapshot.Top(5), Is.EqualTo(live.Top(5)));

        // Rounding that has gathered is cleared by a solve, which a loose tolerance never needs.
        Assert.That(live.Solves, tolerance > 1e-6 ? Is.EqualTo(1) : Is.InRange(2, 300));
    }

    [Test]
    public void TheCostFollowsTheChangeAndALargeOneIsSolved()
    {
        const int Pages = 40_000;
        var random = new Random(3);
        HashSet<(int, int)> links = [.. Enumerable.Range(0, 4 * Pages).Select(link => Nearby(link / 4))];
        using var graph = LinkGraph.FromLinks(links);
        using var live = graph.RankLive(new() { Tolerance = 1e-6, Threads = 1 });
        long solve = live.LinksVisited;
        Add(5);
        Assert.That(live.LinksVisited - solve, Is.InRange(1, solve / 50));
        Assert.That(live.Solves, Is.EqualTo(1));
        Add(Pages / 4);
        Assert.That(live.Solves, Is.EqualTo(2));

        (int, int) Nearby(int page) => (page, page / 50 * 50 + random.Next(50));

        void Add(int count)
        {
            for (int added = 0; added < count; added++)
            {
                (int source, int target) = (random.Next(Pages), random.Next(Pages));
                Assert.That(live.AddLink(source, target), Is.EqualTo(links.Add((source, target))));
            }

            Assert.Throws<OperationCanceledException>(() => live.Update(new CancellationToken(canceled: true)));
            var fresh = PageRank.OfLinks(links, new() { Tolerance = 1e-12, Threads = 1 });
            double error = fresh.Pages.Sum(page => Math.Abs(fresh[page] - live[page]));
            Assert.That(error, Is.AtMost(live.ErrorBound).And.AtMost(1e-6));
            Assert.That(live.LinkCount, Is.EqualTo(links.Count));
        }
    }

    [Test]
    public void ABadChangeLeavesAllAsItWas()
    {
        using var graph = LinkGraph.FromLinks([("a", "b")]);
        var live = graph.RankLive(new() { Teleport = new Dictionary<string, double> { ["a"] = 1e200 } });
        Assert.Throws<PageRankException>(() => live.AddLink("a", "c", 2));
        Assert.Throws<PageRankException>(() => live.AddLink("a", "c", double.NaN));
        Assert.Throws<PageRankException>(() => live.RemovePage("a"));
        Assert.Throws<KeyNotFoundException>(() => _ = live["c"]);
        Assert.That(live["a"], Is.EqualTo(1 / 1.85).Within(1e-10));
        live.Dispose();
        Assert.Throws<ObjectDisposedException>(() => live.AddLink("b", "a"));
    }

    /// <summary>The same graph as a dictionary, solved by LU factorisation.</summary>
    private sealed class Mirror(Kind kind)
    {
        private const int Names = 40;
        private readonly Dictionary<(int Source, int Target), double> _links = [];

        public HashSet<int> Pages { get; } = [.. Enumerable.Range(0, 12)];

        public Dictionary<int, double> Teleport { get; } =
            kind == Kind.Personalised
                ? new()
                {
                    [0] = 0.3,
                    [1] = 700,
                    [2] = 5,
                }
                : null;

        public void Change(LiveRanking<int> live, Random random)
        {
            int page = random.Next(Names);
            switch (random.Next(12))
            {
                case 0 when page > 0:
                    Assert.That(live.RemovePage(page), Is.EqualTo(Pages.Remove(page)));
                    foreach (var link in _links.Keys.Where(link => link.Source == page || link.Target == page).ToList())
                        _links.Remove(link);
                    break;
                case 1:
                    Assert.That(live.AddPage(page), Is.EqualTo(Pages.Add(page)));
                    break;
                case < 5 when _links.Count > 0:
                    (int source, int target) = _links.Keys.ElementAt(random.Next(_links.Count));
                    Assert.That(live.RemoveLink(source, target));
                    Set(source, target, kind == Kind.Counted ? _links[(source, target)] - 1 : 0);
                    break;
                default:
                    Add(live, page, random.Next(random.Next(Names) + 1), random);
                    break;
            }
        }

        public IEnumerable<(int Page, double Score)> Solve(double alpha)
        {
            int[] pages = [.. Pages];
            var dense = new SmallGraph(Shape.OnePage, 0, weighted: true)
            {
                Weights = Matrix<double>.Build.Dense(pages.Length, pages.Length, (from, to) =>
                    _links.GetValueOrDefault((pages[from], pages[to]))
                ),
            };
            return pages.Zip(dense.Solve(alpha, [.. pages.Select(page => Teleport?.GetValueOrDefault(page) ?? 1)]));
        }

        private void Add(LiveRanking<int> live, int source, int target, Random random)
        {
            double weight = kind == Kind.Weighted ? Math.Exp(20 * random.NextDouble() - 10) : 1;
            live.AddLink(source, target, weight);
            Pages.UnionWith([source, target]);
            Set(source, target, kind == Kind.Counted ? _links.GetValueOrDefault((source, target)) + 1 : weight);
        }

        private void Set(int source, int target, double weight)
        {
            (int, int)[] ways = kind == Kind.Undirected ? [(source, target), (target, source)] : [(source, target)];
            foreach ((int, int) link in ways)
            {
                _links.Remove(link);
                if (weight > 0)
                    _links.Add(link, weight);
            }
        }
    }
}

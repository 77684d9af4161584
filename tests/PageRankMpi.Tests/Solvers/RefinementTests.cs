using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Orderings;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

/// <summary>The renumbered layout and its sweeps, on graphs of many windows, against Power by pushing.</summary>
internal sealed class RefinementTests
{
    private static readonly SiteGraph Plain = new(30_005, weighted: false);
    private static readonly SiteGraph Weighted = new(30_005, weighted: true);

    [Test, Pairwise]
    public void EveryArrangementIsWithinItsBound(
        [Values] Arrangement arrangement,
        [Values] bool weighted,
        [Values(1, 3)] int ranks,
        [Values(1, 3)] int threads,
        [Values(ExchangeKind.Auto, ExchangeKind.Allgather, ExchangeKind.Ring)] ExchangeKind exchange
    )
    {
        SiteGraph graph = weighted && arrangement != Arrangement.CacheBlocks ? Weighted : Plain;
        var method = new Method("sweeps", MatrixFormat.Csr, Auto.Solver) { Arranges = (_, _) => arrangement };
        var options = new RankOptions { Method = method, Exchange = exchange };
        Ranked ranked = (graph.Job with { Ranks = ranks, Threads = threads, Options = options }).Rank();

        Assert.That(ranked.Result.ErrorBound, Is.InRange(ranked.ErrorFrom(graph.Scores), 1e-10));
        Assert.That(ranked.Result.Notes, Is.Empty, "Power had to finish the solve");
        Assert.That(ranked.Result.Iterations, Is.LessThan(70));
    }

    [TestCase(Arrangement.BreadthFirst, false, 1)]
    [TestCase(Arrangement.BreadthFirst, true, 2)]
    [TestCase(Arrangement.CacheBlocks, false, 1)]
    [TestCase(Arrangement.CacheBlocks, false, 2)]
    public void PowerOnAnArrangementIsWithinItsBound(Arrangement arrangement, bool weighted, int ranks)
    {
        SiteGraph graph = weighted ? Weighted : Plain;
        var method = new Method("renumbered", MatrixFormat.SlicedOnly, Methods.Power.Create)
        {
            Arranges = (_, _) => arrangement,
            IsMatrixFree = true,
        };
        Ranked ranked = (
            graph.Job with
            {
                Ranks = ranks,
                Threads = 2,
                Options = new() { Method = method },
            }
        ).Rank();
        Assert.That(ranked.Result.ErrorBound, Is.InRange(ranked.ErrorFrom(graph.Scores), 1e-10));
    }

    /// <summary>Page i links to two multiples of i and to page 0, so all but page 0 score alike.</summary>
    [TestCase(1, 1)]
    [TestCase(1, 3)]
    [TestCase(2, 1)]
    public void ALargeScatteredGraphIsSolvedInCacheBlocks(int ranks, int threads)
    {
        const long Prime = 1_500_007;
        IEnumerable<string> lines =
            from page in Enumerable.Range(0, (int)Prime)
            from factor in (long[])[0, 654_321, 987_651]
            select $"{page} {page * factor % Prime}\n";
        Job job = Job.Of(string.Concat(lines)) with { Ranks = ranks, Threads = threads };
        double usual = 0.15 / Prime / (1 - 0.85 * 2 / 3);
        (double Error, double Bound, string Plan)[] parts = job.OnGraph(graph =>
        {
            using RankResult result = Ranker.Rank(graph, new RankOptions());
            double error = 0;
            foreach (double score in result.Scores.Span)
                error += Math.Abs(score - (score > 0.1 ? 1 - usual * (Prime - 1) : usual));
            return (error, result.ErrorBound!.Value, result.Plan);
        });

        Assert.That(parts[0].Plan, Does.Contain("cache blocks"));
        Assert.That(parts[0].Bound, Is.InRange(parts.Sum(part => part.Error), 1e-10));
    }

    [Test]
    public void ThreadsGiveTheSameBitsOnEveryRun()
    {
        Job job = Plain.Job with { Threads = 4 };
        Ranked first = job.Rank();
        Assert.That(job.Rank().Scores.Values, Is.EqualTo(first.Scores.Values));
    }

    [Test]
    public void TwoBatchesOfTopicsAreWithinTheirBounds([Values] bool weighted)
    {
        SiteGraph graph = weighted ? Weighted : Plain;
        int[] seeds = [.. Enumerable.Range(0, 18).Select(topic => 1600 * topic + 1)];
        string file = Places.Write(string.Concat(seeds.Select(seed => $"t{seed} {seed}\n")));
        (double[] Scores, double Bound)[] topics = (graph.Job with { Ranks = 2, Threads = 2 }).RankTopics(file);

        foreach (int topic in (int[])[0, 15, 17])
        {
            double[] scores = topics[topic].Scores;
            double error = scores.Zip(graph.Pushed(seeds[topic]), (score, truth) => Math.Abs(score - truth)).Sum();
            Assert.That(topics[topic].Bound, Is.InRange(error, 1e-10));
        }
    }

    [Test]
    public void TopicsAreExtrapolated([Values(1, 2)] int ranks)
    {
        string file = Places.Write("a 1\nb 1601\nc 3201\n");
        long[] sweeps = (Plain.Job with { Ranks = ranks, Threads = ranks }).OnGraph(loaded =>
        {
            using RankResult result = Ranker.RankTopics(loaded, TopicSet.Read(loaded, file), new() { Alpha = 0.99 });
            return result.Iterations;
        });
        Assert.That(sweeps[0], Is.LessThan(120), "plain sweeps need twice as many");
    }

    [TestCase("sites", Arrangement.AsGiven)]
    [TestCase("shuffled sites", Arrangement.BreadthFirst)]
    [TestCase("citations", Arrangement.Reversed)]
    [TestCase("anywhere", Arrangement.ByDegree)]
    public void TheArrangementFollowsFromTheLinks(string kind, Arrangement expected)
    {
        const int Pages = 120_000;
        var random = new Random(1);
        int[] numbers = [.. Enumerable.Range(0, Pages)];
        if (kind == "shuffled sites")
            random.Shuffle(numbers);
        IEnumerable<string> lines =
            from page in Enumerable.Range(1, Pages - 1)
            from link in Enumerable.Range(0, 4)
            select $"{numbers[page]} {numbers[Target(page)]}\n";

        Arrangement[] chosen = Job.Of(string.Concat(lines))
            .OnGraph(graph => LinkSample.Of(graph.Machine.World, graph.Transitions).Arrangement);
        Assert.That(chosen[0], Is.EqualTo(expected));

        int Target(int page) =>
            kind switch
            {
                "citations" => Math.Max(0, page - 1 - random.Next(500)),
                "anywhere" => random.Next(Pages),
                _ => page / 10 * 10 + random.Next(10),
            };
    }

    /// <summary>Sites of 50 pages, with self-links, dangling pages, and hubs whose sources are far or near.</summary>
    private sealed class SiteGraph
    {
        private readonly List<(int Source, int Target, double Weight)> _links = [];
        private readonly int _pages;

        public SiteGraph(int pages, bool weighted)
        {
            _pages = pages;
            var random = new Random(pages);
            for (int page = 0; page < pages; page++)
            {
                IEnumerable<int> targets = Enumerable
                    .Range(0, page % 5 == 0 ? 0 : random.Next(1, 25))
                    .Select(_ =>
                        random.Next(100) switch
                        {
                            0 => random.Next(pages),
                            1 => 1000 * random.Next(5) + 1,
                            _ => Math.Min(pages - 1, page / 50 * 50 + random.Next(50)),
                        }
                    );
                if (page % 5 != 0 && page % 10_000 < 3000 && random.Next(4) > 0)
                    targets = targets.Append(page / 10_000 * 10_000 + 3);
                foreach (int target in targets.Distinct())
                    _links.Add((page, target, weighted ? Math.Exp(8 * random.NextDouble()) * 1e40 : 1));
            }

            string text = string.Concat(_links.Select(link => $"{link.Source} {link.Target} {link.Weight}\n"));
            var read = new ReadOptions
            {
                Weights = weighted ? WeightUse.Require : WeightUse.Ignore,
                Vertices = Places.Write(string.Join('\n', Enumerable.Range(0, pages))),
            };
            Job = Job.Of(text) with { Read = read };
            Scores = SmallGraph.Named(Pushed(seed: null));
        }

        public Job Job { get; }

        public Dictionary<string, double> Scores { get; }

        /// <summary>Adds up the series v + αPᵀv + …, to an error under 1e-13.</summary>
        public double[] Pushed(int? seed)
        {
            double[] outWeights = new double[_pages];
            _links.ForEach(link => outWeights[link.Source] += link.Weight);
            double[] term = [.. Enumerable.Range(0, _pages).Select(page => (seed ?? page) == page ? 1.0 : 0)];
            double[] sum = new double[_pages];
            while (term.Sum() > 1e-15 * sum.Sum())
            {
                double[] next = new double[_pages];
                foreach ((int source, int target, double weight) in _links)
                    next[target] += 0.85 * term[source] * weight / outWeights[source];
                sum = [.. sum.Zip(term, (a, b) => a + b)];
                term = next;
            }

            double total = sum.Sum();
            return [.. sum.Select(value => value / total)];
        }
    }
}

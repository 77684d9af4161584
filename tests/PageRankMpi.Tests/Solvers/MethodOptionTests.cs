using PageRankMpi.Graphs.Generators;
using PageRankMpi.Kernels;
using PageRankMpi.Orderings;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

/// <summary>The variants of the methods, and the transformations that go with any of them.</summary>
internal sealed class MethodOptionTests
{
    private const int PagesBeyondCache = 2 * Kernels.FarReads.WorthFrom;

    private static readonly Lazy<Job> Web = new(() => new Job(KernelTests.Generated(GeneratorKind.Web, 60_000)));
    private static readonly Lazy<(string Path, Dictionary<string, double> Scores)> LargeWeb = new(() =>
        (
            KernelTests.Generated(GeneratorKind.Web, PagesBeyondCache),
            KernelTests.Pushed(GeneratorKind.Web, PagesBeyondCache, 0.05, 8)
        )
    );

    private static IEnumerable<string> MethodNames => Methods.All.Select(method => method.Name);

    private static IEnumerable<string> Orders =>
        [
            .. from degree in new[] { "", "O", "Q", "X", "Y" }
            from search in new[] { "T", "TB", "BT" }
            select degree + search,
            "rcm",
            "scc",
            "in-up,rcm,scc",
        ];

    [Test]
    public void Preconditioners(
        [Values("idr", "bicg", "bicgstab", "gmres")] string method,
        [Values] PreconditionerKind kind
    ) =>
        OnEveryShape(
            new RankOptions
            {
                Method = Methods.Named(method),
                Settings = new() { Preconditioner = kind },
            }
        );

    [Test]
    public void Shadows([Values(1, 2, 8)] int shadow) =>
        OnEveryShape(
            new RankOptions
            {
                Method = Methods.Named("idr"),
                Settings = new() { Shadow = shadow },
            }
        );

    [Test]
    public void GmresRestarts([Values(0, 2, 5)] int restart) =>
        OnEveryShape(
            new RankOptions
            {
                Method = Methods.Named("gmres"),
                Settings = new() { Restart = restart },
            }
        );

    [Test]
    public void Relaxations([Values(0.5, 1.2, 1.9)] double omega) =>
        OnEveryShape(
            new RankOptions
            {
                Method = Methods.Named("sor"),
                Settings = new() { Omega = omega },
            }
        );

    [Test]
    public void BlockVariants([Values] BlockVariant variant) =>
        OnEveryShape(
            new RankOptions
            {
                Method = Methods.Named("block"),
                Settings = new() { Block = variant },
            }
        );

    [Test]
    public void Orderings([ValueSource(nameof(Orders))] string order) =>
        OnEveryShape(
            new RankOptions
            {
                Method = Methods.Named("block"),
                Order = Ordering.Parse(order),
                Settings = new()
                {
                    Block = order.EndsWith("BT", StringComparison.Ordinal) ? BlockVariant.Ub : BlockVariant.Lbr,
                },
            }
        );

    [Test]
    public void Lumping([ValueSource(nameof(MethodNames))] string method, [Values] bool reorder) =>
        OnEveryShape(
            new RankOptions
            {
                Method = Methods.Named(method),
                Lump = true,
                Order = reorder ? [OrderStep.Bfs] : null,
            }
        );

    [Test]
    public void DanglingVectors(
        [ValueSource(nameof(MethodNames))] string method,
        [Values] bool uniform,
        [Values] bool lump
    )
    {
        var graph = new SmallGraph(Shape.Sparse, 11, weighted: lump);
        double[] v = graph.SomePages(1);
        double[] u = uniform ? [.. Enumerable.Repeat(1.0, graph.Pages)] : graph.SomePages(2);
        AssertMatches(
            graph,
            graph.Solve(0.85, v, u),
            new RankOptions
            {
                Method = Methods.Named(method),
                Lump = lump,
                Teleport = new PageWeights(SmallGraph.WriteWeights(v), []),
                Dangling = uniform ? DanglingModel.Uniform : default,
                DanglingWeights = uniform ? null : new PageWeights(SmallGraph.WriteWeights(u), []),
            }
        );
    }

    [Test]
    public void DanglingPagesKeepTheirRank([Range(0, 5)] int seed)
    {
        SmallGraph graph = new(Shape.Sparse, seed, weighted: seed % 2 == 0);
        SmallGraph looped = new(Shape.Sparse, seed, weighted: seed % 2 == 0);
        var totals = graph.Weights.RowSums();
        looped.Weights = graph.Weights.MapIndexed((from, to, weight) => from == to && totals[from] == 0 ? 1 : weight);
        AssertMatches(graph, looped.Solve(0.85), new RankOptions { Dangling = DanglingModel.Self });
    }

    [Test]
    public void DeadEndsAreRemovedInTurn([Range(0, 5)] int seed)
    {
        SmallGraph graph = new(Shape.Reducible, seed, weighted: seed % 2 == 0);
        SmallGraph pruned = new(Shape.Reducible, seed, weighted: seed % 2 == 0);
        for (int round = 0; round < graph.Pages; round++)
        {
            var totals = pruned.Weights.RowSums();
            pruned.Weights = pruned.Weights.MapIndexed((_, to, weight) => totals[to] == 0 ? 0 : weight);
        }

        AssertMatches(
            graph,
            pruned.Solve(0.85, [.. pruned.Weights.RowSums().Select(total => total > 0 ? 1.0 : 0)]),
            new RankOptions { Dangling = DanglingModel.Remove }
        );
    }

    [Test]
    public void ThreadsAndRanksRepeatTheirBits(
        [Values("auto", "gauss-seidel", "sor", "block", "idr")] string method,
        [Values(1, 2)] int ranks
    )
    {
        var settings = new MethodSettings { Preconditioner = method == "idr" ? PreconditionerKind.GaussSeidel : null };
        Job job = Web.Value with
        {
            Ranks = ranks,
            Threads = 3,
            Options = new()
            {
                Method = Methods.Named(method),
                Alpha = 0.5,
                Settings = settings,
            },
        };
        Ranked first = job.Rank();
        Assert.That(first.Scores.Values.SequenceEqual(job.Rank().Scores.Values));
        Assert.That(first.Result.Notes, Is.Empty);
        Assert.That(
            first.ErrorFrom(KernelTests.Pushed(GeneratorKind.Web, 60_000, 0.5, 45)),
            Is.LessThanOrEqualTo(first.Result.ErrorBound + 1e-12)
        );
    }

    [Test]
    public void SweepsThatFetchAheadAreRight([Values("auto", "block")] string method, [Values(1, 2)] int threads)
    {
        Ranked ranked = new Job(LargeWeb.Value.Path)
        {
            Threads = threads,
            Options = new()
            {
                Method = Methods.Named(method),
                Alpha = 0.05,
                Tolerance = 1e-9,
            },
        }.Rank();
        Assert.That(ranked.Result.Notes, Is.Empty);
        Assert.That(ranked.ErrorFrom(LargeWeb.Value.Scores), Is.LessThanOrEqualTo(ranked.Result.ErrorBound + 1e-10));
    }

    [Test]
    public void AWarmStartSavesWork([ValueSource(nameof(MethodNames))] string method)
    {
        Job job = Web.Value with
        {
            Options = new() { Method = Methods.Named(method), Tolerance = 1e-8 },
        };
        Ranked cold = job.Rank();
        string earlier = Places.Write(
            "page\tscore\ngone\t0.1\n" + string.Concat(cold.Scores.Select(page => $"{page.Key}\t{page.Value}\n"))
        );
        Ranked warm = (job with { Options = job.Options with { Start = new PageWeights(earlier, []) } }).Rank();
        Assert.That(warm.Result.Matvecs, Is.LessThan(cold.Result.Matvecs / 2));
        Assert.That(warm.ErrorFrom(cold.Scores), Is.LessThan(2e-8));
        Assert.That(warm.Result.Notes, Has.Some.EndWith("not in the graph: 1"));
    }

    [Test]
    public void TheTopCanBeCertifiedEarly([ValueSource(nameof(MethodNames))] string method)
    {
        Ranked full = (Web.Value with { Options = new() { Method = Methods.Named(method) } }).Rank();
        Ranked early = (
            Web.Value with
            {
                Options = new() { Method = Methods.Named(method), UntilTop = 5 },
            }
        ).Rank();
        Assert.That(early.Result.Stop, Is.EqualTo(StopReason.TopCertified));
        Assert.That(early.Result.CertifiedTop, Is.GreaterThanOrEqualTo(5));
        Assert.That(early.Result.ErrorBound, Is.GreaterThan(100 * full.Result.ErrorBound));
        Assert.That(Top(early), Is.EqualTo(Top(full)));

        static string[] Top(Ranked ranked) =>
            [.. ranked.Scores.OrderByDescending(page => page.Value).Take(5).Select(page => page.Key)];
    }

    [Test]
    public void ATieAtTheTopEndsAtTheToleranceWithANote()
    {
        RankResult result = (Job.Of("a b\nb a\n") with { Options = new() { UntilTop = 1 } }).Rank().Result;
        Assert.That((result.Stop, result.CertifiedTop), Is.EqualTo((StopReason.Converged, 0)));
        Assert.That(result.Notes, Has.Some.Contain("cannot be certified"));
    }

    [Test]
    public void ComponentOrderMakesAChainTriangular(
        [Values(BlockVariant.Scc, BlockVariant.Lb, BlockVariant.Lbr)] BlockVariant variant
    )
    {
        // One substitution and the certificate, where Gauss-Seidel against the links needs a sweep for each page.
        RankOptions options = new()
        {
            Method = Methods.Named("block"),
            Settings = new() { Block = variant },
            Order = variant == BlockVariant.Scc ? null : [OrderStep.Scc],
        };
        Assert.That(
            (new SmallGraph(Shape.Chain, 1, weighted: false).Job() with { Options = options }).Rank().Result.Matvecs,
            Is.EqualTo(2)
        );
    }

    /// <summary>Power needs over 2,000 products here.</summary>
    [TestCase(1, 1, 0.99, 10)]
    [TestCase(1, 2, 0.99, 40)]
    [TestCase(3, 1, 0.99, 40)]
    [TestCase(1, 2, 0.9995, 10)]
    [TestCase(3, 1, 0.9995, 10)]
    public void AChainThatRunsBackwardsTakesFewSweeps(int ranks, int threads, double alpha, int most)
    {
        Job chain = Job.Of(string.Concat(Enumerable.Range(0, 100_000).Select(page => $"{page + 1} {page}\n")));
        Job job = chain with
        {
            Ranks = ranks,
            Threads = threads,
            Options = new() { Alpha = alpha },
        };
        Assert.That(job.Rank().Result.Matvecs, Is.LessThan(most));
    }

    private static void OnEveryShape(RankOptions options)
    {
        foreach (Shape shape in Enum.GetValues<Shape>())
        {
            for (int seed = 0; seed < (shape == Shape.Hub ? 1 : 4); seed++)
                DenseSolveTests.Check(shape, 1000 + 10 * (int)shape + seed, options);
        }
    }

    private static void AssertMatches(SmallGraph graph, double[] truth, RankOptions options)
    {
        foreach (int ranks in new[] { 1, 3 })
        {
            Ranked ranked = (graph.Job() with { Ranks = ranks, Options = options }).Rank();
            Assert.That(ranked.Result.ErrorBound, Is.LessThanOrEqualTo(1e-10));
            Assert.That(ranked.ErrorFrom(SmallGraph.Named(truth)), Is.LessThanOrEqualTo(ranked.Result.ErrorBound));
            Assert.That(ranked.Result.Notes, Has.None.Contain("Power finished"));
        }
    }
}

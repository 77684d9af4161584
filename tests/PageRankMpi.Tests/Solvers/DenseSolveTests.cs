using PageRankMpi.Distribution;
using PageRankMpi.Kernels;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

/// <summary>Random small graphs against an LU solve, under random ranks, partitions, exchanges and kernels.</summary>
internal sealed class DenseSolveTests
{
    /// <summary>Room for the error of the LU solve itself.</summary>
    private const double ReferenceError = 2e-13;

    private static IEnumerable<string> MethodNames => Methods.All.Select(method => method.Name);

    public static void Check(Shape shape, int seed, RankOptions options)
    {
        var random = new Random(seed);
        var graph = new SmallGraph(shape, seed, weighted: seed % 3 == 0);
        double alpha = Pick(0.3, 0.85, 0.85, 0.99);
        double tolerance = Pick(1e-4, 1e-10, 1e-11);
        double[]? teleport = seed % 4 == 1 ? graph.SomePages(seed) : null;
        Job job = graph.Job();
        Ranked ranked = (
            job with
            {
                Ranks = Pick(1, 1, 2, 3, 4, 5),
                Read = job.Read with
                {
                    Partition = Pick([
                        .. Enum.GetValues<PartitionKind>()
                            .Where(kind => kind != PartitionKind.Graph || MetisLibrary.IsInstalled),
                    ]),
                },
                Options = options with
                {
                    Alpha = alpha,
                    Tolerance = tolerance,
                    Teleport = teleport is null ? null : new PageWeights(SmallGraph.WriteWeights(teleport), []),
                    Exchange = Pick(Enum.GetValues<ExchangeKind>()),
                    Overlap = Pick(false, true),
                    Simd = Pick(Enum.GetValues<SimdLevel>()),
                },
            }
        ).Rank();

        double[] truth = graph.Solve(alpha, teleport);
        Assert.That(ranked.Result.ErrorBound, Is.LessThanOrEqualTo(tolerance), $"seed {seed}");
        Assert.That(
            ranked.ErrorFrom(SmallGraph.Named(truth)),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound + ReferenceError),
            $"seed {seed}"
        );
        Assert.That(ranked.Scores.Values.Any(double.IsNegative), Is.False, $"seed {seed}");
        if (
            options.Settings.Omega is null
            && options.Method.Name is not ("sor" or "arnoldi")
            && options.Settings.Restart is null
        )
        {
            Assert.That(ranked.Result.Notes, Is.Empty, $"seed {seed}: the method needed no rescue");
        }
        Assert.That(Top(ranked.Scores), Is.EqualTo(Top(SmallGraph.Named(truth))), $"seed {seed}");

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        string[] Top(Dictionary<string, double> scores) =>
            [.. scores.OrderByDescending(page => page.Value).Take(ranked.Result.CertifiedTop).Select(page => page.Key)];
    }

    [Test]
    public void EveryMethodIsWithinItsBound([ValueSource(nameof(MethodNames))] string method, [Values] Shape shape)
    {
        for (int seed = 0; seed < (shape == Shape.Hub ? 4 : 12); seed++)
            Check(shape, 100 * (int)shape + seed, new RankOptions { Method = Methods.Named(method) });
    }

    [Test]
    public void ArnoldiAtAnyRestart([Values(0, 2, 3, 40)] int restart, [Values] Shape shape)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            Check(
                shape,
                seed,
                new RankOptions
                {
                    Method = Methods.Arnoldi,
                    Settings = new() { Restart = restart },
                }
            );
        }
    }

    [Test]
    public void TheBoundHoldsFarFromConvergence(
        [ValueSource(nameof(MethodNames))] string method,
        [Values(0, 1, 2, 7, 90)] int iterations
    )
    {
        var graph = new SmallGraph(Shape.Reducible, 5, weighted: false);
        Ranked ranked = (
            graph.Job() with
            {
                Ranks = 2,
                Options = new() { Method = Methods.Named(method), Iterations = iterations },
            }
        ).Rank();
        Assert.That(
            (ranked.Result.Iterations, ranked.Result.Stop),
            Is.EqualTo(((long)iterations, StopReason.StepsTaken))
        );
        Assert.That(
            ranked.ErrorFrom(SmallGraph.Named(graph.Solve(0.85))),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound)
        );
    }

    [Test]
    public void TheCapKeepsTheResult([ValueSource(nameof(MethodNames))] string method)
    {
        var graph = new SmallGraph(Shape.Hub, 1, weighted: false);
        Ranked ranked = (
            graph.Job() with
            {
                Options = new() { Method = Methods.Named(method), MaxIterations = 2 },
            }
        ).Rank();
        Assert.That(
            (ranked.Result.Iterations, ranked.Result.Stop, ranked.Result.Converged),
            Is.EqualTo((2L, StopReason.IterationCap, false))
        );
        Assert.That(
            ranked.ErrorFrom(SmallGraph.Named(graph.Solve(0.85))),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound)
        );
    }

    [Test]
    public void AToleranceBelowRoundingEndsEarlyAndSaysSo([ValueSource(nameof(MethodNames))] string method)
    {
        RankResult result = (
            new SmallGraph(Shape.Hub, 2, weighted: true).Job() with
            {
                Options = new() { Method = Methods.Named(method), Tolerance = 1e-18 },
            }
        ).Rank().Result;
        Assert.That(result.Stop, Is.EqualTo(StopReason.RoundingLimit));
        Assert.That(result.ErrorBound, Is.InRange(1e-15, 1e-13));
        Assert.That(result.Iterations, Is.LessThan(1000));
    }

    [Test]
    public void UniquenessAgreesWithTheRankOfTheMatrix(
        [Values(Shape.Sparse, Shape.Reducible, Shape.HeavySelfLinks, Shape.Periodic)] Shape shape
    )
    {
        for (int seed = 0; seed < 15; seed++)
        {
            var graph = new SmallGraph(shape, seed, weighted: false);
            var totals = graph.Weights.RowSums();
            var system = graph.Weights.MapIndexed(
                (from, to, weight) =>
                    (totals[from] > 0 ? weight / totals[from] : 1.0 / graph.Pages) - (from == to ? 1 : 0)
            );
            Job job = graph.Job() with
            {
                Ranks = 1 + seed % 4,
                Options = new() { Alpha = 1, MaxIterations = 1 },
            };
            if (system.Svd(computeVectors: false).S.Count(value => value < 1e-10) == 1)
                Assert.DoesNotThrow(() => job.Rank(), $"seed {seed}");
            else
                Assert.That(job.Refusal(), Does.Contain("not unique"), $"seed {seed}");
        }
    }
}

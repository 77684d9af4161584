using System.Collections.Concurrent;
using PageRankMpi.Distribution;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

/// <summary>Public graphs against scores that other people computed.</summary>
internal sealed class RealGraphTests
{
    /// <summary>The stated L1 error of the expected scores.</summary>
    public const double ReferenceError = 1e-12;

    private static readonly Lazy<string> Cnr = new(() =>
        MatrixFormatTests.Convert(Places.Data("graphs/cnr-2000.edges.gz"), "cnr.prg")
    );

    private static readonly ConcurrentDictionary<string, Dictionary<string, double>> Answers = new();

    private static IEnumerable<string> MethodNames => Methods.All.Select(method => method.Name);

    public static Dictionary<string, double> Expected(string graph, double alpha) =>
        Answers.GetOrAdd(Places.Data($"expected/{graph}.alpha-{alpha}.tsv.gz"), Job.ReadScores);

    [Test]
    public void CnrMatches([ValueSource(nameof(MethodNames))] string method) =>
        AssertMatches(new Job(Cnr.Value) { Ranks = 3 }, "cnr-2000", method, 0.85);

    [Test]
    public void CnrMatchesAtHighAlpha([Values("auto", "arnoldi", "block")] string method) =>
        AssertMatches(new Job(Cnr.Value), "cnr-2000", method, 0.99);

    [Test]
    public void SmallCrawlsMatchAtHighAlpha(
        [ValueSource(nameof(MethodNames))] string method,
        [Values("cs-stanford.mat", "hollins.dat")] string file
    ) => AssertMatches(new Job(Places.Data($"graphs/{file}")), Path.GetFileNameWithoutExtension(file), method, 0.99);

    [Test]
    public void WikispeediaMatches(
        [ValueSource(nameof(MethodNames))] string method,
        [Values(1, 4)] int ranks,
        [Values(PartitionKind.Rows, PartitionKind.Nnz)] PartitionKind partition
    )
    {
        var job = new Job(Places.Data("graphs/wikispeedia.tsv"))
        {
            Ranks = ranks,
            Read = new() { Partition = partition },
        };
        Ranked ranked = AssertMatches(job, "wikispeedia", method, 0.85);
        Assert.That(ranked.Result.CertifiedTop, Is.GreaterThan(100));
    }

    [TestCase("example-directed.e", "example-directed-PR", 2, false)]
    [TestCase("example-undirected.e", "example-undirected-PR", 2, true)]
    [TestCase("dir-input", "dir-output", 14, false)]
    [TestCase("undir-input", "undir-output", 26, true)]
    public void GraphalyticsValidates(string input, string answer, int iterations, bool undirected)
    {
        Dictionary<string, double> expected = Job.ReadScores(Places.Data($"graphalytics/{answer}"));
        foreach (int ranks in new[] { 1, 3 })
        {
            var job = new Job(Places.Data($"graphalytics/{input}"))
            {
                Ranks = ranks,
                Read = new() { Rules = new() { Undirected = undirected } },
            };
            Dictionary<string, double> scores = (
                job with
                {
                    Options = new() { Method = Methods.Power, Iterations = iterations },
                }
            ).Rank().Scores;
            Assert.That(scores.Keys, Is.EquivalentTo(expected.Keys));
            Assert.That(scores.Max(page => Math.Abs(page.Value / expected[page.Key] - 1)), Is.LessThan(1e-4));
        }
    }

    private static Ranked AssertMatches(Job job, string graph, string method, double alpha)
    {
        RankOptions options = new() { Method = Methods.Named(method), Alpha = alpha };
        Ranked ranked = (job with { Options = options }).Rank();
        Assert.That(ranked.Result.ErrorBound, Is.LessThanOrEqualTo(1e-10));
        Assert.That(
            ranked.ErrorFrom(Expected(graph, alpha)),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound + ReferenceError)
        );
        return ranked;
    }
}

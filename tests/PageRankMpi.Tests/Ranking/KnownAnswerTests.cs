using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

/// <summary>Closed forms, with every method, on one rank, two, and more ranks than pages.</summary>
[TestFixtureSource(nameof(Setups))]
internal sealed class KnownAnswerTests(string method, int ranks)
{
    private static IEnumerable<TestFixtureData> Setups =>
        Methods.All.SelectMany(method => new[] { 1, 2, 7 }.Select(ranks => new TestFixtureData(method.Name, ranks)));

    private RankOptions Options => new() { Method = Methods.Named(method) };

    private bool AllowsNoDamping => method is "auto" or "power" or "arnoldi";

    [TestCase("a b", 20.0 / 57, 37.0 / 57, TestName = "DanglingPagesLeakNoRank")]
    [TestCase("a b\nb a", 0.5, 0.5, TestName = "ScoresSumToOne")]
    [TestCase("a a\na b\nb a", 37.0 / 57, 20.0 / 57, TestName = "SelfLinksCountOnce")]
    [TestCase("a b\nb a\na c\nc a", 18.0 / 37, 19.0 / 74, 19.0 / 74, TestName = "LinksAreFollowedForwards")]
    [TestCase("7 1000\n1000 7", 0.5, 0.5, TestName = "GapsInTheIdsMakeNoPages")]
    [TestCase("a b\na b\na c", 20.0 / 77, 28.5 / 77, 28.5 / 77, TestName = "RepeatedLinksCountOnce")]
    public void Matches(string links, params double[] expected) => Check(Graph(links), expected);

    [Test]
    public void RepeatedLinksCanBeCounted() =>
        Check(
            Graph("a b\na b\na c") with
            {
                Read = new() { Rules = new() { Duplicates = Duplicates.Count } },
            },
            1 / 3.85,
            (1 + 0.85 * 2 / 3) / 3.85,
            (1 + 0.85 / 3) / 3.85
        );

    [Test]
    public void TheToleranceDoesNotLoosenWithSize()
    {
        string pages = Places.Write(string.Join('\n', Enumerable.Range(0, 10_000)));
        double[] shares = [1, 1.85, 2.5725, 3.186625, .. Enumerable.Repeat(1.0, 9_996)];
        double total = shares.Sum();
        Check(
            Graph("0 1\n1 2\n2 3") with
            {
                Read = new() { Vertices = pages },
            },
            [.. shares.Select(share => share / total)]
        );
    }

    [Test]
    public void DanglingRankFollowsThePersonalization() =>
        Check(Graph("c a\na b") with { Options = Options with { Teleport = new PageWeights(null, ["b"]) } }, 0, 1, 0);

    [TestCase("a -1", "line 1: found '-1'")]
    [TestCase("a 0", "weight above 0")]
    [TestCase("a 1\nz 1", "line 2: found 'z', expected a page")]
    public void BadPersonalizationIsRefused(string lines, string message) =>
        Assert.That(
            (
                Graph("a b") with
                {
                    Options = Options with { Teleport = new PageWeights(Places.Write(lines), []) },
                }
            ).Refusal(),
            Does.Contain(message)
        );

    [Test]
    public void NegativeWeightsAreRefused() =>
        Assert.That(
            (Graph("a b -1") with { Read = new() { Weights = WeightUse.Require } }).Refusal(),
            Does.Contain("line 1: found '-1'")
        );

    [Test]
    public void AnEmptyGraphIsRefused() => Assert.That(Graph("# nothing\n").Refusal(), Does.Contain("no pages"));

    [TestCase("a b\nb a\na c\nc a", 0.5, 0.25, 0.25, TestName = "NoDampingDoesNotOscillate")]
    [TestCase(
        "1 2\n1 3\n1 4\n2 3\n2 4\n3 1\n4 1\n4 3",
        12.0 / 31,
        4.0 / 31,
        9.0 / 31,
        6.0 / 31,
        TestName = "AcharyasExample"
    )]
    [TestCase("a b", 1.0 / 3, 2.0 / 3, TestName = "NoDampingWithADanglingPage")]
    [TestCase("a b\nb c\nc b", 0.0, 0.5, 0.5, TestName = "NoDampingWithATrap")]
    public void WithoutDamping(string links, params double[] expected)
    {
        Job job = Graph(links) with { Options = Options with { Alpha = 1 } };
        if (!AllowsNoDamping)
        {
            Assert.That(job.Refusal(), Does.EndWith("it is for auto, power, arnoldi"));
            return;
        }

        Ranked ranked = job.Rank();
        Assert.That(ranked.Scores.Values, Is.EqualTo(expected).Within(1e-9));
        Assert.That((ranked.Result.ErrorBound, ranked.Result.Converged), Is.EqualTo(((double?)null, true)));
    }

    [TestCase("a b\nb a\nc d\nd c")]
    [TestCase("m a\nm z\na a\nz z\nm y")]
    public void WithoutDampingSeveralAnswersAreRefused(string links) =>
        Assert.That(
            (Graph(links) with { Options = Options with { Alpha = 1 } }).Refusal(),
            Does.Contain(AllowsNoDamping ? "not unique" : "does not fit")
        );

    [Test]
    public void AlphaZeroGivesTheTeleportVector() =>
        Check(Graph("a b\nb c\nc b\nd a") with { Options = Options with { Alpha = 0 } }, 0.25, 0.25, 0.25, 0.25);

    [Test]
    public void DelCorsosExample()
    {
        Dictionary<string, double> x = Graph("1 2\n1 3\n2 3\n2 4\n2 5\n3 2").Rank().Scores;
        Assert.That(new[] { x["2"], x["3"], x["4"], x["1"] }, Is.Ordered.Descending.And.Unique);
        Assert.That(x["4"], Is.EqualTo(x["5"]).Within(1e-10));
    }

    [Test]
    public void DelCorsosExampleWithSelfLinks()
    {
        Dictionary<string, double> x = (
            Graph("1 2\n1 3\n2 3\n2 4\n2 5\n3 2") with
            {
                Options = Options with { Dangling = DanglingModel.Self },
            }
        )
            .Rank()
            .Scores;
        Assert.That(new[] { x["4"], x["2"], x["3"], x["1"] }, Is.Ordered.Descending.And.Unique);
        Assert.That(x["4"], Is.EqualTo(x["5"]).Within(1e-10));
    }

    [Test]
    public void AnderssonsTableIsItsEdgeList()
    {
        Ranked crs = Graph(
                "6 6 10\n1 1 3 6 8 10 11\n1 3 1 2 4 5 6 4 5 4\n0.5 0.5 0.333 0.333 0.333 0.5 0.5 0.5 0.5 1\n"
            )
            .Rank();
        Assert.That(
            crs.ErrorFrom(Graph("2 1\n2 3\n3 1\n3 2\n3 4\n4 5\n4 6\n5 4\n5 5\n6 4").Rank().Scores),
            Is.LessThan(2e-10)
        );
    }

    private static void Check(Job job, params double[] expected)
    {
        Ranked ranked = job.Rank();
        Assert.That(ranked.Scores, Has.Count.EqualTo(expected.Length));
        Assert.That(
            ranked.Scores.Values.Zip(expected, (score, truth) => Math.Abs(score - truth)).Sum(),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound)
        );
        Assert.That(ranked.Result.ErrorBound, Is.LessThanOrEqualTo(1e-10));
    }

    private Job Graph(string links) => Job.Of(links) with { Ranks = ranks, Options = Options };
}

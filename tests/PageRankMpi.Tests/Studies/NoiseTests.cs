using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using PageRankMpi.Distribution;
using PageRankMpi.Studies.Kinds;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Tests;

/// <summary>What a study may conclude from times that are made up, so that the truth is known.</summary>
internal sealed class NoiseTests
{
    [Test]
    public void AnIntervalHoldsTheTrueMedian([Values(2, 3, 5, 6, 9, 25)] int runs)
    {
        var noise = new LogNormal(0, 0.3, new Random(runs));
        int held = Enumerable
            .Range(0, 1000)
            .Count(_ => Estimate.OfMedian(noise.Samples().Take(runs)) is { Low: <= 1, High: >= 1 });
        Assert.That(held, Is.InRange(935, 995));
    }

    /// <summary>The sign test's tables give these order statistics.</summary>
    [TestCase(6, 1, 6)]
    [TestCase(10, 2, 9)]
    [TestCase(20, 6, 15)]
    public void TheIntervalOfManyRunsIsThatOfTheSignTest(int runs, double low, double high) =>
        Assert.That(
            Estimate.OfMedian(Enumerable.Range(1, runs).Select(time => (double)time)),
            Is.EqualTo(new Estimate((runs + 1) / 2.0, low, high))
        );

    [Test]
    public void EqualMethodsAreSeldomToldApart([Values(3, 8)] int runs)
    {
        var noise = new LogNormal(0, 0.3, new Random(runs));
        int told = Enumerable.Range(0, 400).Count(_ => !Comparison.Of("A", Drawn(), "B", Drawn()).Contains("cannot"));
        Assert.That(told, Is.LessThanOrEqualTo(20));

        Sample Drawn() => Quiet([.. noise.Samples().Take(runs)]);
    }

    [TestCase(new[] { 0.22, 0.74, 0.5 }, "A cannot be told apart from B")]
    [TestCase(new[] { 0.2, 0.201, 0.199 }, "A is 2 times (1.9")]
    [TestCase(new[] { 0.8, 0.801, 0.799 }, "A takes 2 times (1.9")]
    [TestCase(new[] { 0.1 }, "A cannot be compared with B, as one run gives no interval")]
    public void AComparisonSaysWhatItsIntervalSupports(double[] times, string sentence) =>
        Assert.That(Comparison.Of("A", Quiet(times), "B", Quiet(0.4, 0.401, 0.399)), Does.StartWith(sentence));

    [Test]
    public void RunsThatAgreeButWereDisturbedSupportNothing([Values("queued_seconds", "stolen_seconds")] string loss)
    {
        JsonObject[] disturbed = [Run(2, loss), Run(2.01, loss), Run(2.02, loss), Run(2.03, loss)];
        Assert.That(Comparison.Of("A", new Sample(disturbed), "B", Quiet(1, 1, 1)), Does.Contain("disturbed the runs"));
        Assert.That(new Sample([.. disturbed, Run(1), Run(1), Run(1)]).Time, Is.EqualTo(Estimate.Exact(1)));
    }

    [Test]
    public void TheFastestIsNamedOnlyIfItBeatsAllOthers()
    {
        (string, Sample)[] clear = [("a", Quiet(2, 2, 2)), ("b", Quiet(1, 1, 1))];
        Assert.That(Comparison.Fastest("Best", clear), Is.EqualTo("Best: b, in 1 s (1 to 1)."));
        Assert.That(
            Comparison.Fastest("Best", [.. clear, ("c", Quiet(0.9, 1.1, 1.3))]),
            Does.StartWith("Best: not settled").And.EndWith("but c may be as fast.")
        );
    }

    [TestCase(new[] { 1.05, 0.91, 1.19 }, true)]
    [TestCase(new[] { 1.01, 1.01, 0.79 }, false)]
    [TestCase(new[] { 1.11, 0.88, 1.0 }, false)]
    [TestCase(new double[0], false)]
    public void TheCheckHoldsTheMedianAndTheWorstError(double[] modelled, bool passes)
    {
        var curve = new Curve("power", PartitionKind.Nnz);
        CheckedPoint[] points = [.. modelled.Select(seconds => new CheckedPoint(curve, 2, Quiet(1, 1, 1), seconds))];
        Assert.That(new Verdict(points).Passed, Is.EqualTo(passes));
        Sample disturbed = new([Run(1, "queued_seconds")]);
        Assert.That(new Verdict([.. points.Select(point => point with { Runs = disturbed })]).Passed, Is.False);
    }

    [Test]
    public void OnlyLooseTrialsAreRepeatedAndTheyTakeTurns()
    {
        using var journal = new Journal(Places.Fresh("study"), 7);
        string order = "";
        Trial[] plan = [Timed('s', 1), Timed('a', 1.5), Timed('b', 1.5)];
        var runner = new Runner(journal, _ => { });
        runner.Complete(plan);
        runner.Tighten(plan, TimeSpan.Zero);
        Assert.That(order, Is.EqualTo("sabsabsab"));

        // The ninth run is the first whose interval leaves out one outlier.
        runner.Tighten(plan, TimeSpan.FromMinutes(1));
        Assert.That(order, Is.EqualTo("sabsabsab" + "abababababab"));

        Trial Timed(char name, double first)
        {
            return new Trial($"{name}", Measure) { Repeats = 3, IsTimed = true };

            JsonObject Measure()
            {
                double seconds = order.Contains(name) ? 1 : first;
                order += name;
                return Run(seconds);
            }
        }
    }

    [Test]
    public void WithdrawnRunsStayInTheFileAndCountNoMore()
    {
        string folder = Places.Fresh("study");
        var trial = new Trial("solve", () => Run(5)) { Repeats = 3 };
        using (var journal = new Journal(folder, 7))
        {
            new Runner(journal, _ => { }).Complete([trial]);
            journal.Withdraw(trial);
            new Runner(journal, _ => { }).Complete([new Trial("solve", () => Run(1))]);
        }

        Assert.That(File.ReadAllText(Path.Join(folder, Journal.FileName)), Does.Contain("\"solve\":5"));
        using var reopened = new Journal(folder, 7);
        Assert.That(reopened.Of(trial).Times, Is.EqualTo([1.0]));
    }

    private static Sample Quiet(params double[] times) => new([.. times.Select(seconds => Run(seconds))]);

    /// <param name="loss">The field in which its rank lost half of the time.</param>
    private static JsonObject Run(double seconds, string? loss = null)
    {
        var rank = new JsonObject { ["queued_seconds"] = 0.0, ["stolen_seconds"] = 0.0 };
        if (loss is not null)
            rank[loss] = seconds / 2;
        return new JsonObject
        {
            ["seconds"] = new JsonObject { ["solve"] = seconds },
            ["per_rank"] = new JsonArray(rank),
        };
    }
}

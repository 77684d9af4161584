using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

internal sealed class CheckpointTests
{
    private static readonly SmallGraph Graph = new(Shape.Hub, 3, weighted: true);

    private static IEnumerable<string> MethodNames => Methods.All.Select(method => method.Name);

    [Test]
    public void SavingAtEveryStepStillConverges([ValueSource(nameof(MethodNames))] string method)
    {
        Ranked ranked = (
            Graph.Job() with
            {
                Ranks = 2,
                Options = new() { Method = Methods.Named(method), Checkpoint = new(Places.Fresh("saves"), Seconds: 0) },
            }
        ).Rank();
        Assert.That(
            ranked.ErrorFrom(SmallGraph.Named(Graph.Solve(0.85))),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound).And.LessThan(1e-10)
        );
    }

    [Test]
    public void OtherRanksAndAnotherPartitionTakeUpTheExactVector()
    {
        RankOptions options = new()
        {
            Method = Methods.Power,
            Iterations = 6,
            Checkpoint = new(Places.Fresh("saves")),
        };
        Job job = Graph.Job();
        using var stop = new CancellationTokenSource();
        RankOptions stopping = options with
        {
            Checkpoint = options.Checkpoint with { Stop = stop.Token },
            Progress = (step, _) => (step == 2 ? stop.Cancel : (Action)(() => { }))(),
        };
        Assert.Throws<StoppedException>(() =>
            (
                job with
                {
                    Ranks = 3,
                    Read = job.Read with { Partition = PartitionKind.Clusters },
                    Options = stopping,
                }
            ).Rank()
        );

        Ranked resumed = (
            job with
            {
                Ranks = 2,
                Read = job.Read with { Partition = PartitionKind.Hypergraph },
                Options = options,
            }
        ).Rank();
        Assert.That(resumed.Result.Notes, Has.Some.EndWith("at iteration 3"));
        Assert.That(
            resumed.ErrorFrom((job with { Options = options with { Checkpoint = null } }).Rank().Scores),
            Is.LessThan(1e-14)
        );
    }

    [Test]
    public void AnotherJobsCheckpointIsRefused()
    {
        Job job = Job.Of("a b\nb c\n") with
        {
            Ranks = 2,
            Options = new() { Checkpoint = new(Places.Fresh("saves")) },
        };
        job.Rank();
        Assert.That((job with { Path = Places.Write("a b\na c\n") }).Refusal(), Does.Contain("another graph"));
        Assert.That((job with { Path = Places.Write("a b\nb d\n") }).Refusal(), Does.Contain("another graph"));
        Assert.That(
            (job with { Options = job.Options with { Alpha = 0.9 } }).Refusal(),
            Does.Contain("other settings")
        );
        Assert.That(
            (job with { Options = job.Options with { Teleport = new(null, ["a"]) } }).Refusal(),
            Does.Contain("other settings")
        );
        Assert.That(
            (job with { Options = job.Options with { Dangling = DanglingModel.Self } }).Refusal(),
            Does.Contain("other settings")
        );
    }

    [Test]
    public void EachVersionOpensAndAnyDamageIsNoticed([Values("v1.prc", "v2.prc")] string sample)
    {
        byte[] whole = File.ReadAllBytes(Places.Sample(sample));
        Assert.That(With(whole).Rank().Result.Notes, Has.Some.EndWith("at iteration 2"));
        for (int at = 0; at < whole.Length; at++)
        {
            byte[] damaged = [.. whole];
            damaged[at] ^= 1;
            Assert.That(With(damaged).Refusal(), Does.Contain("damaged"));
            Assert.That(With(whole[..at]).Refusal(), Does.Contain("damaged"));
        }

        static Job With(byte[] saved) =>
            Job.Of("a b\nb c\n") with
            {
                Options = new() { Checkpoint = new(Path.GetDirectoryName(Places.Write(saved, "checkpoint.prc"))!) },
            };
    }

    [Test]
    [NonParallelizable]
    public void ARunResumesAfterASignalToOneRank(
        [ValueSource(typeof(Command), nameof(Command.Families))] string family,
        [Values("KILL", "TERM")] string signal
    )
    {
        string graph = KernelTests.Generated(GeneratorKind.Web, 100_000);
        string saves = Places.Fresh("saves");
        string scores = Places.Fresh("scores.tsv");
        File.WriteAllText(scores, "earlier");
        string[] job = ["rank", graph, "--alpha", "0.995", "--checkpoint", saves, "--output", scores];
        using (
            Process launcher = Command
                .Under(family, 2, [.. job, "--method", "power", "--checkpoint-every", "0"])
                .Start()
        )
        {
            Assert.That(() => File.Exists(Path.Join(saves, "checkpoint.prc")), Is.True.After(60_000, 5));
            new Command("bash", "-c", $"kill -{signal} {Command.RanksUnder(launcher.Id).Last()}").Run();
            Assert.That(launcher.WaitForExit(30_000), "all ranks end");
            Assert.That(launcher.ExitCode, Is.Not.Zero);
            Assert.That(File.ReadAllText(scores), Is.EqualTo("earlier"));
            if (signal == "TERM")
                Assert.That(launcher.StandardError.ReadToEnd(), Does.Contain("the same command resumes"));
        }

        Outcome resumed = Command.Under(family, 3, job).Run();
        Assert.That(resumed.Errors, Does.Contain("resumed from"));
        Assert.That(
            Job.Distance(
                Job.ReadScores(scores),
                new Job(graph) { Options = new() { Alpha = 0.995 } }
                    .Rank()
                    .Scores
            ),
            Is.LessThan(2e-10)
        );
        Assert.That(Directory.GetFiles(saves), Has.Length.EqualTo(1));
    }
}

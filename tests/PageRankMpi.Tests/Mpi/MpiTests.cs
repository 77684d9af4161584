using System.Text.Json;
using PageRankMpi.Graphs.Generators;

namespace PageRankMpi.Tests;

/// <summary>Real mpiexec runs of the built program.</summary>
[TestFixtureSource(typeof(Command), nameof(Command.Families))]
[NonParallelizable]
internal sealed class MpiTests(string family)
{
    [TestCase(1, "nnz", 1.0)]
    [TestCase(2, "nnz", 1.0)]
    [TestCase(3, "nnz", 1.0)]
    [TestCase(25, "nnz", 1.01)]
    [TestCase(25, "rows", 4.05)]
    public void TheMainJob(int ranks, string partition, double imbalance)
    {
        string scores = Places.Fresh("scores.tsv");
        string stats = Places.Fresh("run.json");
        Outcome outcome = Command
            .Under(
                family,
                ranks,
                "rank",
                Places.Data("graphs/cnr-2000.edges.gz"),
                "--method",
                "arnoldi",
                "--partition",
                partition,
                "--exchange",
                "allgather",
                "--output",
                scores,
                "--stats",
                stats
            )
            .Run();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        JsonElement run = Command.Json(stats);
        long[] links =
        [
            .. run.GetProperty("per_rank").EnumerateArray().Select(rank => rank.GetProperty("links").GetInt64()),
        ];
        Assert.That(links, Has.Length.EqualTo(ranks));
        Assert.That(links.Max() / links.Average(), Is.EqualTo(imbalance).Within(0.006));
        Assert.That(
            run.GetProperty("per_rank")
                .EnumerateArray()
                .Sum(rank => rank.GetProperty("bytes_sent_per_step").GetInt64()),
            Is.EqualTo(8L * 325_557 * (ranks - 1))
        );
        Assert.That(
            Job.Distance(Job.ReadScores(scores), RealGraphTests.Expected("cnr-2000", 0.85)),
            Is.LessThanOrEqualTo(run.GetProperty("error_bound").GetDouble())
        );
    }

    [Test]
    public void AGeneratedGraphIsWrittenBestFirst([Values("allgather", "halo", "ring")] string exchange)
    {
        string scores = Places.Fresh("scores.tsv");
        Outcome outcome = Command
            .Under(
                family,
                3,
                "rank",
                KernelTests.Generated(GeneratorKind.Web, 60_000),
                "--alpha",
                "0.5",
                "--exchange",
                exchange,
                "--output",
                scores
            )
            .Run();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(
            Job.Distance(Job.ReadScores(scores), KernelTests.Pushed(GeneratorKind.Web, 60_000, 0.5, 45)),
            Is.LessThan(1e-10)
        );
        Assert.That(Job.ReadScores(scores).Values, Is.Ordered.Descending);
        Assert.That(
            outcome.Output + outcome.Errors,
            Does.Not.Contain("\e").And.Not.Contain("\r").And.Not.Contain("yaksa")
        );
    }

    [TestCase("--method block --block ubr --lump")]
    [TestCase("--method bicg --preconditioner gauss-seidel --order rcm")]
    [TestCase("--method idr --exchange allgather")]
    [TestCase("--alpha 0.5 --threads 2")]
    [TestCase("--method arnoldi --layout columns --exchange ring --partition hash")]
    [TestCase("--method gmres --layout grid --partition site")]
    public void OtherMethodsAgreeWithPower(string options)
    {
        string graph = KernelTests.Generated(GeneratorKind.Web, 30_000);
        string scores = Places.Fresh("scores.tsv");
        string power = Places.Fresh("power.tsv");
        Command.Run(
            "rank",
            graph,
            "--method",
            "power",
            "--alpha",
            options.Contains("--alpha") ? "0.5" : "0.85",
            "--output",
            power
        );
        Assert.That(
            Command.Under(family, 4, ["rank", graph, "--output", scores, .. options.Split(' ')]).Run().ExitCode,
            Is.Zero
        );
        Assert.That(Job.Distance(Job.ReadScores(scores), Job.ReadScores(power)), Is.LessThan(2e-10));
    }

    [Test]
    public void TwoHostsOverTcp()
    {
        string scores = Places.Fresh("scores.tsv");
        string graph = KernelTests.Generated(GeneratorKind.Web, 60_000);
        string[] job = ["rank", graph, "--method", "power", "--alpha", "0.5", "--output", scores];
        Outcome outcome = new Command([.. Command.OnTwoHosts(family, ranksPerHost: 1).Words, .. job]).Run();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(
            Job.Distance(Job.ReadScores(scores), KernelTests.Pushed(GeneratorKind.Web, 60_000, 0.5, 45)),
            Is.LessThan(1e-10)
        );
    }

    [Test]
    public void AHostWithAnotherVersionOfTheFileIsNamed([Values("a b\nb d\n", null)] string? other)
    {
        // Rank 1 runs in another folder, where the same name is another file or none.
        string here = Places.Write("a b\nb c\n");
        string there = other is null ? Places.Fresh("graph.txt") : Places.Write(other);
        string enter = $"cd $([ ${{PMI_RANK:-$OMPI_COMM_WORLD_RANK}} = 0 ] && dirname {here} || dirname {there})";
        Outcome outcome = new Command([
            .. Command.Under(family, 2).Words[..^1],
            "bash",
            "-c",
            $"{enter}; exec {Command.Program} rank graph.txt",
        ]).Run();
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(
            outcome.Errors,
            Does.Contain($"on host {Environment.MachineName}")
                .And.Contain(other is null ? "no such file" : "another version")
        );
    }

    [Test]
    public void RanksMayBeEmptyAndInputMayBePiped()
    {
        Outcome outcome = (Command.Under(family, 5, "rank", "-", "--method", "arnoldi") with { Input = "a b\n" }).Run();
        Assert.That(
            outcome.Output,
            Does.Match(@"^rank +score +page\n +1 +0\.649122807\d* +b\n +2 +0\.350877192\d* +a\n$"),
            outcome.Errors
        );
    }

    [Test]
    public void BadInputOnOneRankGivesOneMessage()
    {
        string path = Places.Write(string.Concat(Enumerable.Repeat("1 2\n", 50_000)) + "oops\n");
        Outcome outcome = Command.Under(family, 4, "rank", path).Run();
        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Errors, Does.Match("^pagerank: error: [^\n]*line 50001: found 1 field in 'oops'[^\n]*\n$"));
    }

    [Test]
    public void AFullDiskEndsAllRanks()
    {
        Outcome outcome = Command
            .Under(
                family,
                3,
                "rank",
                KernelTests.Generated(GeneratorKind.Web, 100_000),
                "--output",
                "/dev/full",
                "--quiet"
            )
            .Run();
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Match("^pagerank: error: cannot write /dev/full: No space left[^\n]*\n$"));
    }

    [Test]
    public void TheCapExitsWithThree()
    {
        Outcome outcome = Command
            .Under(
                family,
                2,
                "rank",
                Places.Write("a b\nb c\n"),
                "--method",
                "power",
                "--max-iterations",
                "2",
                "--quiet"
            )
            .Run();
        Assert.That((outcome.ExitCode, outcome.Output.Count('\n')), Is.EqualTo((3, 4)));
        Assert.That(outcome.Errors, Does.Match("^pagerank: error: not converged[^\n]*\n$"));
    }

    [Test]
    public void TheOtherFamilysLibraryIsRefused()
    {
        Command command = Command.Under(family, 2, "rank", Places.Write("a b\n"));
        Outcome outcome = (
            command with
            {
                Environment = new()
                {
                    ["PAGERANK_MPI_LIBRARY"] = family == "mpich" ? "libmpi.so.40" : "libmpich.so.12",
                },
            }
        ).Run();
        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Errors.Split("pagerank: error: this job was started by"), Has.Length.EqualTo(2));
    }
}

using System.Text.Json;

namespace PageRankMpi.Tests;

internal sealed class CommandLineTests
{
    private static string TwoPages => Places.Write("a b\n");

    [Test]
    public void OutputAndStatsFollowTheContract()
    {
        string scores = Places.Fresh("scores.tsv");
        string stats = Places.Fresh("run.json");
        Outcome outcome = new Command(Command.Program, "rank", TwoPages, "--output", scores, "--stats", stats)
        {
            Environment = { ["LC_ALL"] = "de_DE.UTF-8" },
        }.Run();
        Assert.That(outcome.ExitCode, Is.Zero);
        Assert.That(File.ReadAllText(scores), Does.Match(@"^page\tscore\nb\t0\.649122807\d+\na\t0\.350877192\d+\n$"));

        JsonElement run = Command.Json(stats);
        Assert.That(
            Names(run),
            Is.SupersetOf(
                (
                    "pages links ranks threads method partition exchange iterations matvecs converged "
                    + "error_bound certified_top"
                ).Split(' ')
            )
        );
        Assert.That(Names(run.GetProperty("seconds")), Is.SupersetOf("read partition solve write total".Split(' ')));
        Assert.That(
            Names(run.GetProperty("per_rank")[0]),
            Is.SupersetOf("rows links compute_seconds wait_seconds bytes_sent_per_step peak_memory_bytes".Split(' '))
        );
        Assert.That(run.GetProperty("per_rank")[0].GetProperty("links_visited").GetInt64(), Is.Positive);
        Assert.That(run.GetProperty("certified_top").GetInt32(), Is.EqualTo(2));

        static IEnumerable<string> Names(JsonElement json) => json.EnumerateObject().Select(field => field.Name);
    }

    [TestCase("--alpha 1.5", "--alpha: found 1.5, expected a number from 0 to 1")]
    [TestCase("--alpha -1", "--alpha: found -1")]
    [TestCase("--alpha NaN", "--alpha: found NaN")]
    [TestCase("--alpha 0,85", "--alpha: found '0,85'")]
    [TestCase("--tol 0", "--tol: found 0")]
    [TestCase("--tol", "--tol: found no value")]
    [TestCase("--threads 0", "--threads: found '0'")]
    [TestCase("--method magic", "expected one of auto, power, arnoldi")]
    [TestCase("--method power --restart 5", "--restart does not fit --method power; it is for arnoldi")]
    [TestCase("--method sor --shadow 2", "--shadow does not fit --method sor; it is for idr")]
    [TestCase("--method idr --preconditioner ilu", "expected one of none, jacobi, gauss-seidel")]
    [TestCase("--order bfs,sideways", "found 'sideways', expected one of out-down")]
    [TestCase("--dangling unifrom", "expected one of teleport, uniform, self, remove")]
    [TestCase("--method arnlodi", "did you mean arnoldi?")]
    [TestCase("--dangling remove", "leaves no page")]
    [TestCase("--alhpa 0.5", "did you mean --alpha?")]
    [TestCase("--seed z", "--seed: found 'z'")]
    [TestCase("--profile --checkpoint saved", "found both --profile and --checkpoint")]
    [TestCase("--report /no/such/folder/run.html", "no such directory")]
    [TestCase("--weighted", "found no weights")]
    [TestCase("--output /no/such/folder/s.tsv", "no such directory")]
    [TestCase("another.txt", "cannot read another.txt")]
    public void BadUsageExitsWithTwo(string options, string message)
    {
        Outcome outcome = Command.Run(["rank", TwoPages, "--quiet", .. options.Split(' ')]);
        Assert.That((outcome.ExitCode, outcome.Output, outcome.Errors.Count('\n')), Is.EqualTo((2, "", 1)));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    [Test]
    public void TiesAreNamedInTheSummaryAndTheStats()
    {
        string stats = Places.Fresh("run.json");
        Outcome outcome = Command.Run("rank", Places.Write("a b\nb a\nc a\nc b\n"), "--stats", stats);
        Assert.That(outcome.Errors, Does.Match("certified for the first 3 places, except .*: 1-2\n"));
        JsonElement run = Command.Json(stats);
        Assert.That(run.GetProperty("certified_top").GetInt32(), Is.Zero);
        Assert.That(run.GetProperty("certified_places").GetInt32(), Is.EqualTo(3));
        Assert.That(JsonSerializer.Serialize(run.GetProperty("tied_places")), Is.EqualTo("[[1,2]]"));
    }

    [Test]
    public void SeedsRepeatAndMayComeBeforeTheGraph() =>
        Assert.That(
            Command.Run("rank", "--seed", "a", "--seed", "-c", Places.Write("a a\nb b\n-c -c\n")).Output,
            Does.Match(@"0\.50+ +-c\n.*0\.50+ +a\n.*0\.0+ +b\n")
        );

    [Test]
    public void AFailedRunLeavesEarlierFilesWhole()
    {
        string scores = Places.Write("earlier", "scores.tsv");
        string graph = TwoPages;
        Assert.That(Command.Run("rank", Places.Write("a b\nc\n"), "--output", scores).ExitCode, Is.EqualTo(2));
        Assert.That(Command.Run("rank", graph, "--output", graph).ExitCode, Is.EqualTo(2));
        Assert.That(
            Directory.GetFiles(Path.GetDirectoryName(scores)!).Append(graph).Select(File.ReadAllText),
            Is.EqualTo(new[] { "earlier", "a b\n" })
        );
    }

    [Test]
    public void LabelsCannotControlTheTerminal() =>
        Assert.That(Command.Run("rank", Places.Write("a\e[2J b\n")).Output, Does.Contain(@"a\u001B[2J"));

    [TestCase("SLURM_STEP_NUM_TASKS", "no MPI wiring")]
    [TestCase("PMI_SIZE", "so each would rank the graph alone|could be loaded")]
    public void ALaunchThatFallsApartIsRefused(string variable, string message)
    {
        Outcome outcome = new Command(Command.Program, "rank", TwoPages) { Environment = { [variable] = "4" } }.Run();
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Match(message));
    }

    [Test]
    public void GenerateConvertAndInfoAgree()
    {
        string text = Places.Fresh("web.edges.gz");
        string binary = Places.Fresh("web.prg");
        Command.Run("generate", "web", "--pages", "5000", "--random-seed", "7", "--output", text);
        Command.Run("convert", text, binary);
        Assert.That(
            Command.Run("info", binary).Output,
            Does.Match(@"pages +5000\n").And.Match(@"with no links in +0\n")
        );
        Assert.That(Command.Run("rank", binary).Output, Is.EqualTo(Command.Run("rank", text).Output).And.Not.Empty);
    }

    [Test]
    public void InfoCountsComponents() =>
        Assert.That(
            Command.Run("info", Places.Write("a b\nb a\nb c\nd d\n")).Output,
            Does.Contain("strong components  3, the largest of 2")
                .And.Contain("weak components    2, the largest of 3")
                .And.Contain("dangling pages     1 ")
        );
}

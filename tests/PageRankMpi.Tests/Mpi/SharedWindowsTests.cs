using System.Text.Json;
using PageRankMpi.Graphs.Generators;

namespace PageRankMpi.Tests;

/// <summary>Real mpiexec runs in which the ranks of a host share memory.</summary>
[TestFixtureSource(typeof(Command), nameof(Command.Families))]
[NonParallelizable]
internal sealed class SharedWindowsTests(string family)
{
    private const int Pages = 60_000;

    private static string Web => KernelTests.Generated(GeneratorKind.Web, Pages);

    [TestCase("allgather", 1, 3)]
    [TestCase("halo", 0, 0)]
    public void SharingChangesNoBit(string exchange, int sharedCopies, int privateCopies)
    {
        Command command = Command.Under(family, 3);
        Run shared = Rank(command, Web, exchange);
        Run apart = Rank(command with { Environment = new() { ["PAGERANK_SHARED_MEMORY"] = "0" } }, Web, exchange);
        Assert.That(Job.Distance(shared.Scores, apart.Scores), Is.Zero);
        Assert.That((shared.IsShared, shared.Copies, shared.BytesBetweenHosts), Is.EqualTo((true, sharedCopies, 0)));
        Assert.That((apart.IsShared, apart.Copies), Is.EqualTo((false, privateCopies)));
    }

    [Test]
    public void TheVectorCrossesToEachHostOnce()
    {
        Run run = Rank(OnTwoHosts(), Web, "allgather");
        Assert.That((run.Copies, run.BytesBetweenHosts), Is.EqualTo((1, 8 * Pages)));
        Assert.That(
            Job.Distance(run.Scores, KernelTests.Pushed(GeneratorKind.Web, Pages, 0.5, 45)),
            Is.LessThan(1e-10)
        );
    }

    [Test]
    public void TwoHostsMayHaveMoreRanksThanPages([Values("allgather", "halo")] string exchange)
    {
        Run run = Rank(OnTwoHosts(), Places.Write("a b\n"), exchange);
        Assert.That(run.IsShared);
        Assert.That(
            Job.Distance(run.Scores, new Dictionary<string, double> { ["a"] = 0.4, ["b"] = 0.6 }),
            Is.LessThan(1e-10)
        );
    }

    [Test]
    public void WithLittleSharedMemoryEachRankKeepsItsOwn()
    {
        const string Mount = "mount -t tmpfs -o size=12m small /dev/shm";
        if (new Command(Command.Require("unshare"), "--mount", "bash", "-c", Mount).Run().ExitCode != 0)
        {
            Assert.Ignore("skipped: a /dev/shm of its own needs root");
        }

        string[] cramped = ["unshare", "--mount", "bash", "-c", $"{Mount} && exec \"$@\"", "bash"];
        Run run = Rank(new Command([.. cramped, .. Command.Under(family, 2).Words]), Web, "allgather");
        Assert.That((run.IsShared, run.Copies), Is.EqualTo((false, 2)));
        Assert.That(
            Job.Distance(run.Scores, KernelTests.Pushed(GeneratorKind.Web, Pages, 0.5, 45)),
            Is.LessThan(1e-10)
        );
    }

    private static Run Rank(Command program, string graph, string exchange)
    {
        string scores = Places.Fresh("scores.tsv");
        string stats = Places.Fresh("run.json");
        string[] options = ["--method", "power", "--alpha", "0.5", "--exchange", exchange];
        string[] words = [.. program.Words, "rank", graph, .. options, "--output", scores, "--stats", stats];
        Outcome outcome = (program with { Words = words }).Run();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        JsonElement json = Command.Json(stats);
        return new Run(
            Job.ReadScores(scores),
            json.GetProperty("shared_memory").GetBoolean(),
            json.GetProperty("vector_copies_per_host").GetInt32(),
            json.GetProperty("bytes_between_hosts_per_step").GetInt32()
        );
    }

    private Command OnTwoHosts() => Command.OnTwoHosts(family, ranksPerHost: 2);

    private sealed record Run(Dictionary<string, double> Scores, bool IsShared, int Copies, int BytesBetweenHosts);
}

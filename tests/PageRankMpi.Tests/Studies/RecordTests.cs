using System.Text.Json;
using PageRankMpi.Distribution;
using PageRankMpi.Studies.Measures.Replays;

namespace PageRankMpi.Tests;

internal sealed class RecordTests
{
    [TestCase("mpich", "halo")]
    [TestCase("openmpi", "allgather")]
    public void ARecordedJobExchangesAsTheHostsItStandsForWould(string family, string exchange)
    {
        const int Steps = 40;
        string graph = Places.Fresh("web.prg");
        string file = Places.Fresh("job.record");
        string stats = Places.Fresh("run.json");
        string scores = Places.Fresh("scores.tsv");
        string expected = Places.Fresh("expected.tsv");
        Command.Run("generate", "web", "--pages", "3000", "--output", graph);
        string[] solve = ["rank", graph, "--method", "power", "--iterations", $"{Steps}"];
        string[] recording = ["--record", file, "--as-hosts-of", "2", "--exchange", exchange, "--stats", stats];
        Command.Run([.. solve, "--output", expected]);
        Outcome outcome = Command.Under(family, 4, [.. solve, .. recording, "--output", scores]).Run();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(Job.Distance(Job.ReadScores(scores), Job.ReadScores(expected)), Is.LessThan(1e-13));

        var record = JobRecord.Read(file);
        JsonElement run = Command.Json(stats);
        Assert.That(
            record.Hosts.Ranks,
            Is.EqualTo(
                (int[][])
                    [
                        [0, 1],
                        [2, 3],
                    ]
            )
        );
        Assert.That(record.Steps, Has.All.Some.Matches<Step>(step => step.Act == Act.Await));
        double sent = record
            .Steps.Index()
            .Sum(rank =>
                Solving(rank.Item)
                    .Where(step => step.Act == Act.Send && !record.Hosts.AreTogether(rank.Index, step.Subject))
                    .Sum(step => step.Bytes)
            );
        Assert.That(sent / run.GetProperty("bytes_between_hosts_per_step").GetDouble(), Is.InRange(Steps, Steps + 8));

        // Whatever the cores, the replay cannot beat its busiest rank, nor lose to the ranks taking turns.
        double[] work = [.. record.Steps.Select(steps => steps.Sum(step => step.Seconds))];
        Assert.That(new Replay(record, Cluster.Ideal).TotalSeconds, Is.InRange(work.Max() - 1e-9, work.Sum()));

        static IEnumerable<Step> Solving(Step[] steps) =>
            steps.SkipWhile(step => step.Act != Act.Enter).Skip(1).TakeWhile(step => step.Act != Act.Enter);
    }

    [Test]
    [Platform("Linux")]
    public void TimeWithoutACoreIsNotRecorded()
    {
        using var recorder = new RecordingCommunicator(new SingleProcess());
        Thread.Sleep(200);
        Assert.That(recorder.Finish()!.Steps[0].Sum(step => step.Seconds), Is.InRange(double.Epsilon, 0.1));
    }

    [Test]
    public void AVersion1RecordOpens()
    {
        var record = JobRecord.Read(Places.Sample("v1.record"));
        Assert.That(
            record.Hosts.Ranks,
            Is.EqualTo(
                (int[][])
                    [
                        [0, 1],
                        [2],
                    ]
            )
        );
        Assert.That(new Replay(record, Cluster.Ideal).Seconds(Phase.Solve), Is.Positive);
    }

    [Test]
    public void ADamagedRecordIsRefused([Values(0, 5, 40, 400)] int length)
    {
        byte[] bytes = File.ReadAllBytes(Places.Sample("v1.record"));
        byte[] flipped = [.. bytes];
        flipped[length + 20] ^= 0x10;
        foreach (byte[] damaged in (byte[][])[bytes[..length], flipped])
            Assert.That(() => JobRecord.Read(Places.Write(damaged, "job.record")), Throws.TypeOf<InputException>());
    }
}

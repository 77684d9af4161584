using System.Text.Json;
using PageRankMpi.Distribution;
using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Measures.Replays;
using PageRankMpi.Studies.Reports;

namespace PageRankMpi.Tests;

/// <summary>Records whose replay has a closed form.</summary>
[DefaultFloatingPointTolerance(1e-9)]
internal sealed class ReplayTests
{
    private const double Latency = 0.01;
    private const double Bandwidth = 1e6;
    private const long Long = 500_000;
    private const double Crossing = Long / Bandwidth;

    private static readonly Network Link = new(Latency, Bandwidth);
    private static readonly Cluster Plain = new(Link, new Network(0.001, 10 * Bandwidth));
    private static readonly Step Wait = new(0, Act.Wait);

    [Test]
    public void APingPongTakesTwoMessages([Values(8, Long)] long bytes)
    {
        JobRecord record = Job([Send(1, bytes), Wait, Receive(1), Wait], [Receive(0), Wait, Send(0, bytes), Wait]);
        Assert.That(Seconds(record), Is.EqualTo(2 * (Latency + bytes / Bandwidth)));
    }

    [Test]
    public void WorkHidesAnExchange([Values(0.1, 2)] double work)
    {
        JobRecord record = Job(2, rank => [Receive(1 - rank), Send(1 - rank, Long), Wait with { Seconds = work }]);
        Assert.That(Seconds(record), Is.EqualTo(Math.Max(work, Latency + Crossing)));
    }

    [TestCase(8, 3)]
    [TestCase(Long, 3 + Latency + Crossing)]
    public void OnlyALongMessageWaitsForItsReceiver(long bytes, double seconds) =>
        Assert.That(Seconds(Job([Send(1, bytes), Wait], [Receive(0) with { Seconds = 3 }, Wait])), Is.EqualTo(seconds));

    [Test]
    public void LongMessagesThatCrossMayTakeTurns([Values(0.3, 1)] double share)
    {
        JobRecord record = Job(2, rank => [Receive(1 - rank), Send(1 - rank, Long), Wait]);
        var tcp = Plain with { BetweenHosts = Link with { TurnTaking = share } };
        Assert.That(Seconds(record, tcp), Is.EqualTo(Latency + (1 + share) * Crossing));
    }

    [Test]
    public void MessagesToOneHostShareItsLink()
    {
        JobRecord record = Job(4, rank =>
            rank == 0 ? [Receive(1), Receive(2), Receive(3), Wait] : [Send(0, Long), Wait]
        );
        Assert.That(Seconds(record), Is.EqualTo(Latency + 3 * Crossing));
    }

    [TestCase(1, 5)]
    [TestCase(2, 2 * 4)]
    [TestCase(3, 3 * 3)]
    public void AllToAllCostsWhatLeavesAHost(int ranksPerHost, int messages)
    {
        JobRecord record = Job(6, AllToAll, ranksPerHost);
        Assert.That(
            Seconds(record, Plain with { WithinHost = Network.Free }),
            Is.EqualTo(Latency + messages * Crossing)
        );

        static Step[] AllToAll(int rank)
        {
            int[] others = [.. Enumerable.Range(0, 6).Where(peer => peer != rank)];
            return [.. others.Select(Receive), .. others.Select(peer => Send(peer, Long)), Wait];
        }
    }

    [Test]
    public void AMessageWithinAHostIsCopied()
    {
        JobRecord record = Job(2, rank => [Receive(1 - rank), Send(1 - rank, Long), Wait], ranksPerHost: 2);
        Assert.That(Seconds(record), Is.EqualTo(0.001 + Crossing / 10));
    }

    [TestCase(1, 0)]
    [TestCase(2, 1)]
    [TestCase(8, 3)]
    [TestCase(25, 5)]
    public void AReductionTakesLogarithmicRounds(int ranks, int rounds)
    {
        JobRecord record = Job(ranks, _ => [new Step(1, Act.Reduce, Bytes: 8)]);
        Assert.That(Seconds(record), Is.EqualTo(1 + rounds * (Latency + 8 / Bandwidth)));
    }

    [TestCase(Act.Gather, Long, 4)]
    [TestCase(Act.Reduce, 5 * Long, 8)]
    public void LongCollectivesGoRoundARing(Act act, long bytes, int rounds) =>
        Assert.That(Seconds(Job(5, _ => [new Step(0, act, Bytes: bytes)])), Is.EqualTo(rounds * (Latency + Crossing)));

    [Test]
    public void StepsLastAsLongAsTheirSlowestRank([Range(1, 5)] int seed, [Values] bool sharedMemory)
    {
        var random = new Random(seed);
        double[][] work =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(_ =>
                    new double[2 + seed]
                        .Select(_ => random.NextDouble())
                        .ToArray()
                ),
        ];
        JobRecord record = Job(2 + seed, rank => [.. work.SelectMany(step => Meeting(step[rank]))], ranksPerHost: 9);
        Assert.That(Seconds(record, Cluster.Ideal), Is.EqualTo(work.Sum(step => step.Max())));

        Step[] Meeting(double seconds) =>
            sharedMemory ? [new(seconds, Act.Arrive), new(0, Act.Await)] : [new(seconds, Act.Reduce, Bytes: 8)];
    }

    [Test]
    public void AHostBarrierHoldsOnlyItsHostAndOnlyAtTheAwait()
    {
        double[] before = [1, 5, 1, 2];
        JobRecord record = Job(4, rank => [new(before[rank], Act.Arrive), new(2, Act.Await)], ranksPerHost: 2);
        Timeline timeline = new Replay(record, Plain).Timeline;
        Assert.That(before.Select((_, rank) => timeline.Of(rank)[^1].End), Is.EqualTo([5.0, 7, 3, 4]));
        Assert.That(timeline.Of(0), Is.EqualTo([new Spell(Activity.Compute, 0, 3), new Spell(Activity.Wait, 3, 5)]));
    }

    [Test]
    public void EachSharedSegmentIsPaidForOnce()
    {
        int[] segments = [0, 0, 1, 0, 1];
        Step[] steps =
        [
            .. segments.SelectMany(segment => (Step[])[new(1, Act.Arrive, segment), new(0, Act.Await, segment)]),
        ];
        var cluster = Plain with { WithinHost = Plain.WithinHost with { SharingSeconds = 0.25 } };
        Assert.That(Seconds(Job(2, _ => steps, ranksPerHost: 2), cluster), Is.EqualTo(5 + 2 * 0.25));
    }

    /// <summary>Two ranks ask for 12 of 8, until the one with a second's work ends after 1.5.</summary>
    [TestCase(1, 3)]
    [TestCase(2, 3.5)]
    public void RanksOfAHostShareItsMemory(int ranksPerHost, double seconds)
    {
        JobRecord record = Job(2, rank => [Wait with { Seconds = 1 + 2 * rank }], ranksPerHost);
        var replay = new Replay(record, Plain with { MemoryBytesPerSecond = 8 }, demands: [6, 6]);
        Assert.That(replay.Seconds(Phase.Solve), Is.EqualTo(seconds));
    }

    [Test]
    public void AnIdleLinkSavesUpOneBurst()
    {
        Step[] sender = [Send(1, Long), Wait, Send(1, Long), Wait, Send(1, Long) with { Seconds = 9 }, Wait];
        JobRecord record = Job(sender, [Receive(0), Receive(0), Receive(0), Wait]);
        var shaped = Plain with { BetweenHosts = Link with { BurstBytes = 100_000 } };
        Assert.That(Seconds(record, shaped), Is.EqualTo(3 * Crossing - 2 * 0.1 + 9 + Latency));
    }

    [Test]
    public void OverheadIsPartOfTheLatencyThatWorkCannotHide([Values(0, 1)] double work)
    {
        JobRecord record = Job(2, rank => [Receive(1 - rank), Send(1 - rank, 8), Wait with { Seconds = work }]);
        var costly = Plain with { BetweenHosts = Link with { OverheadSeconds = 0.004 } };
        Assert.That(Seconds(record, costly), Is.EqualTo(Math.Max(work + 0.004, Latency + 8 / Bandwidth)));
    }

    [Test]
    public void LimitsNameEachLoss()
    {
        // Four ranks do 18 seconds' work where one does 12, and 10 products where one needs 8.
        JobRecord record = Job(4, rank => [new(rank == 0 ? 4 : 0, Act.Reduce), new(rank == 1 ? 5 : 3, Act.Reduce)]);
        var alone = new RecordedRun(
            Job([
                [Wait with { Seconds = 12 }],
            ]),
            Products: 8,
            [0]
        );
        var limits = Limits.Of(new RecordedRun(record, Products: 10, new double[4]), alone, Plain, Phase.Solve);
        Assert.That((limits with { Communication = 0 }).Parts, Is.EqualTo([3, 0.9, 0.6, 0, 0, 3, 1.5]));
        Assert.That(limits.Communication, Is.InRange(2 * Latency, 4 * Latency + 1e-9));
        Assert.That(limits.Seconds, Is.EqualTo(new Replay(record, Plain).Seconds(Phase.Solve)));
        Assert.That(limits.Chief.Name, Is.EqualTo("serial parts"));
    }

    [Test]
    public void ATraceTellsWaitingFromCommunication()
    {
        var replay = new Replay(Job([Receive(1), Wait], [Send(0, Long) with { Seconds = 2 }, Wait]), Plain);
        using var file = new MemoryStream();
        replay.Timeline.WriteTrace(file);
        Assert.That(
            from item in JsonSerializer
                .Deserialize<JsonElement>(file.ToArray())
                .GetProperty("traceEvents")
                .EnumerateArray()
            where $"{item.GetProperty("ph")}{item.GetProperty("tid")}" == "X0"
            select (
                $"{item.GetProperty("name")}",
                item.GetProperty("ts").GetDouble(),
                item.GetProperty("dur").GetDouble()
            ),
            Is.EqualTo([("wait", 0.0, 2e6), ("communication", 2e6, 510_000.0)])
        );
    }

    [Test]
    public void ARecordThatCannotEndIsRefused() =>
        Assert.That(
            () => Seconds(Job([Receive(1), Wait], [])),
            Throws.TypeOf<InputException>().With.Message.Contains("rank 0 waits for ever")
        );

    private static Step Send(int to, long bytes) => new(0, Act.Send, to, bytes);

    private static Step Receive(int from) => new(0, Act.Receive, from);

    private static JobRecord Job(params Step[][] ranks) => Job(ranks.Length, rank => ranks[rank]);

    private static JobRecord Job(int ranks, Func<int, Step[]> stepsOf, int ranksPerHost = 1)
    {
        int[] all = [.. Enumerable.Range(0, ranks)];
        return new JobRecord(
            new HostMap([.. all.Select(rank => (long)rank / ranksPerHost)]),
            [.. all.Select(rank => (Step[])[new(0, Act.Enter, (int)Phase.Solve), .. stepsOf(rank), new(0, Act.Finish)])]
        );
    }

    private static double Seconds(JobRecord record, Cluster? cluster = null) =>
        new Replay(record, cluster ?? Plain).TotalSeconds;
}

using PageRankMpi.Distribution;

namespace PageRankMpi.Studies.Measures.Replays;

/// <summary>A recorded run, with what its statistics add to the record.</summary>
/// <param name="Products">Its matrix-vector products.</param>
/// <param name="StreamedBytes">What each rank read from memory in the solve.</param>
internal sealed record RecordedRun(JobRecord Record, double Products, double[] StreamedBytes)
{
    public Replay On(Cluster cluster)
    {
        double[][] work = Stretches(Phase.Solve);
        double[] demands = [.. StreamedBytes.Select((bytes, rank) => bytes / Math.Max(work[rank].Sum(), 1e-9))];
        return new Replay(Record, cluster, demands);
    }

    /// <summary>Each rank's processor time from each reduction to the next, in one phase or in the whole job.</summary>
    public double[][] Stretches(Phase? only) => Array.ConvertAll(Record.Steps, steps =>
        {
            List<double> stretches = [0];
            Phase phase = Phase.Read;
            foreach (Step step in steps)
            {
                stretches[^1] += phase == (only ?? phase) ? step.Seconds : 0;
                if (step.Act == Act.Enter)
                    phase = (Phase)step.Subject;
                if (step.Act == Act.Reduce)
                    stretches.Add(0);
            }

            return stretches.ToArray();
        });
}

/// <summary>A modelled time, split into what a perfect speedup would leave and the causes of the rest.</summary>
/// <param name="Ideal">The work of one rank, divided among all.</param>
/// <param name="ExtraIterations">The work of the products that one rank does not need.</param>
/// <param name="ExtraWork">All other work that one rank does not do, such as packing and reading ghosts.</param>
/// <param name="Memory">What the shared memory bandwidth adds.</param>
/// <param name="Communication">What the network adds.</param>
/// <param name="Serial">Waiting while one rank does nine tenths of all the work between two reductions.</param>
/// <param name="Imbalance">All other waiting that a free network would leave.</param>
internal sealed record Limits(
    double Ideal,
    double ExtraIterations,
    double ExtraWork,
    double Memory,
    double Communication,
    double Serial,
    double Imbalance
)
{
    private const double SerialShare = 0.9;

    public static string[] Names { get; } =
    ["compute", "extra iterations", "extra work", "memory", "communication", "serial parts", "imbalance"];

    /// <summary>The seconds, in the order of <see cref="Names"/>.</summary>
    public double[] Parts => [Ideal, ExtraIterations, ExtraWork, Memory, Communication, Serial, Imbalance];

    public double Seconds => Parts.Sum();

    /// <summary>The greatest loss, and its share of the time.</summary>
    public (string Name, double Share) Chief =>
        Names.Zip(Parts, (name, seconds) => (name, share: seconds / Seconds)).Skip(1).MaxBy(loss => loss.share);

    /// <summary>Replays the run three times, with one more of the cluster's costs each time.</summary>
    /// <param name="alone">The same method on one rank.</param>
    /// <param name="only">A phase, or null for the whole job.</param>
    public static Limits Of(RecordedRun run, RecordedRun alone, Cluster cluster, Phase? only)
    {
        int ranks = run.Record.Ranks;
        double[][] stretches = run.Stretches(only);
        double work = stretches.Sum(own => own.Sum()) / ranks;
        double ideal = Math.Min(work, alone.Stretches(only)[0].Sum() / ranks);
        double solving = run.Stretches(Phase.Solve).Sum(own => own.Sum()) / ranks;
        double surplus = run.Products > alone.Products ? 1 - alone.Products / run.Products : 0;
        double iterations = Math.Min(solving * surplus, work - ideal);

        double free = Math.Max(work, Time(Cluster.Ideal));
        double streamed = Math.Max(
            free,
            Time(Cluster.Ideal with { MemoryBytesPerSecond = cluster.MemoryBytesPerSecond })
        );
        double serial = Math.Min(SerialWait(stretches), free - work);
        return new Limits(
            Ideal: ideal,
            ExtraIterations: iterations,
            ExtraWork: work - ideal - iterations,
            Memory: streamed - free,
            Communication: Math.Max(0, Time(cluster) - streamed),
            Serial: serial,
            Imbalance: free - work - serial
        );

        double Time(Cluster on) => only is Phase phase ? run.On(on).Seconds(phase) : run.On(on).TotalSeconds;
    }

    private static double SerialWait(double[][] stretches) =>
        Enumerable
            .Range(0, stretches.Min(own => own.Length))
            .Select(stretch => Array.ConvertAll(stretches, own => own[stretch]))
            .Where(work => work.Max() >= SerialShare * work.Sum())
            .Sum(work => work.Max() - work.Average());
}

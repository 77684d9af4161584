using PageRankMpi.Distribution;
using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Measures.Replays;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>A recorded run of a curve, and its replay.</summary>
internal sealed record Modelled(Curve Curve, int Ranks, Sample Runs, RecordedRun Run, Replay Replay)
{
    public double Seconds => Replay.Seconds(Phase.Solve);
}

/// <summary>The cluster that a study models: as the user described it, and otherwise as it was measured.</summary>
internal sealed class ClusterModel(Lab lab)
{
    /// <summary>For a study that could not measure two ranks of one host.</summary>
    private static readonly Network UsualWithinHost = new(LatencySeconds: 1e-6, BytesPerSecond: 5e9);

    private readonly ClusterDescription _given = lab.Options.Cluster;
    private readonly Dictionary<(string Trial, Cluster Cluster), Modelled?> _played = [];

    /// <summary>The study's rank counts that the cluster has the cores for. One rank alone needs no model.</summary>
    public int[] Ranks { get; } =
        lab.Options.Ranks is [1] ? [] : [.. lab.Options.Ranks.Where(ranks => ranks <= lab.Options.Cluster.Cores)];

    public IEnumerable<Trial> Probes => lab.Options.Ranks.Skip(1).Select(lab.NetworkOf);

    /// <summary>Why some records could not be played.</summary>
    public HashSet<string> Faults { get; } = [];

    public Cluster Cluster => new(BetweenHosts, WithinHost, _given.MemoryBytesPerSecond ?? double.PositiveInfinity);

    private int? RanksPerHost => _given.RanksPerHost(lab.Options.Ranks[^1]);

    private IEnumerable<Sample> Measured =>
        Probes.Select(probe => lab[probe]).Where(probe => probe.Exists && !probe.Oversubscribed);

    private Sample? ProbeOfOneHost => Measured.FirstOrDefault(probe => probe["hosts"] == 1);

    private Sample? ProbeOfHosts => Measured.LastOrDefault(probe => probe["hosts"] > 1);

    private Network WithinHost => ProbeOfOneHost is { } probe ? NetworkOf(probe) : UsualWithinHost;

    /// <summary>Its figures are NaN where they were neither given nor measured.</summary>
    private Network BetweenHosts
    {
        get
        {
            if (!_given.HasNetwork)
                return ProbeOfHosts is { } probe ? NetworkOf(probe) : new Network(double.NaN, double.NaN);
            Sample? nearest = ProbeOfHosts ?? ProbeOfOneHost;
            return new Network(
                _given.LatencySeconds ?? nearest?["latency_seconds"] ?? double.NaN,
                _given.BytesPerSecond ?? nearest?["bytes_per_second"] ?? double.NaN
            );
        }
    }

    /// <summary>The cluster that a measured run of so many ranks had, whatever cluster was described.</summary>
    public Cluster RealCluster(int ranks) => new(NetworkOf(lab[lab.NetworkOf(ranks)]), WithinHost);

    public Trial Recorded(Curve curve, int ranks) => lab.Record(curve.Words(lab, ranks), ranks, RanksPerHost);

    public Modelled? Play(Curve curve, int ranks) => Play(curve, Recorded(curve, ranks), Cluster);

    /// <summary>The replay of the trial's record with the median time, or null if none can be played.</summary>
    public Modelled? Play(Curve curve, Trial recorded, Cluster cluster)
    {
        if (!_played.TryGetValue((recorded.Name, cluster), out Modelled? modelled))
            _played[(recorded.Name, cluster)] = modelled = PlayMedian(curve, recorded, cluster);
        return modelled is null ? null : modelled with { Curve = curve };
    }

    /// <summary>The cluster of a replay in words, such as "4 hosts of 8 cores, with latency 2 µs, …".</summary>
    public string Describe(Modelled widest)
    {
        HostMap hosts = widest.Run.Record.Hosts;
        string cores = Table.Counted(hosts.Ranks.Max(host => host.Length), "core");
        string memory = _given.MemoryBytesPerSecond is double bytes
            ? $"{bytes / 1e6:N0} MB/s of memory bandwidth a host"
            : "no limit on memory bandwidth";
        if (hosts.Count == 1)
            return $"one host of {cores} with {memory}";
        string source = _given switch
        {
            { LatencySeconds: not null, BytesPerSecond: not null } => "as given",
            { HasNetwork: true } => "part given, part measured",
            _ => "as measured",
        };
        return $"{hosts.Count} hosts of {cores} with {BetweenHosts} ({source}) and {memory}";
    }

    /// <summary>A journal of an earlier release has only the latency and the bandwidth.</summary>
    private static Network NetworkOf(Sample probe)
    {
        return new Network(probe["latency_seconds"], probe["bytes_per_second"])
        {
            BurstBytes = OrZero("burst_bytes"),
            TurnTaking = OrZero("turn_taking"),
            SharingSeconds = OrZero("sharing_seconds"),
            OverheadSeconds = Math.Min(OrZero("overhead_seconds"), probe["latency_seconds"]),
            OverheadSecondsPerByte = OrZero("overhead_seconds_per_byte"),
        };

        double OrZero(string field) => double.MaxNumber(0, probe[field]);
    }

    private Modelled? PlayMedian(Curve curve, Trial recorded, Cluster cluster)
    {
        try
        {
            Modelled[] all = [.. lab.RecordsOf(recorded).Select(PlayOne).OrderBy(modelled => modelled.Seconds)];
            return all.ElementAtOrDefault((all.Length - 1) / 2);
        }
        catch (InputException fault)
        {
            Faults.Add(fault.Message);
            return null;
        }

        Modelled PlayOne(RecordedRun run)
        {
            Network link = cluster.BetweenHosts;
            if (run.Record.Hosts.Count > 1 && double.IsNaN(link.LatencySeconds + link.BytesPerSecond))
                throw new InputException("no link between hosts was measured; give --latency and --bandwidth");
            return new Modelled(curve, recorded.Ranks, lab[recorded], run, run.On(cluster));
        }
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>
/// The speedup that <see cref="ClusterModel"/> expects on a cluster, and how far it is from every point that could be
/// measured.
/// </summary>
internal sealed class Prediction(Lab lab) : IExperiment
{
    public IEnumerable<Trial> Trials =>
        [
            .. lab.Options.Ranks.SelectMany(ranks => Curve.Compared.Select(curve => PartsOf(curve, ranks))),
            .. lab.Options.Ranks.Skip(1).Select(lab.NetworkOf),
        ];

    public void Describe(Report report)
    {
        report.Section("Model of a cluster");
        Sample? widest = lab
            .Options.Ranks.Skip(1)
            .Select(ranks => lab[lab.NetworkOf(ranks)])
            .LastOrDefault(probe => probe.Exists && !probe.Oversubscribed);
        double? latency = lab.Options.LatencySeconds;
        double? bandwidth = lab.Options.BytesPerSecond;
        var network = new Network(
            latency ?? widest?["latency_seconds"] ?? double.NaN,
            bandwidth ?? widest?["bytes_per_second"] ?? double.NaN
        );
        if (lab.BestSerial() is not { } best || double.IsNaN(network.LatencySeconds + network.BytesPerSecond))
        {
            report.Text(
                "There is no model: it needs a serial run, and either two ranks with a core each or both "
                    + "--latency and --bandwidth.",
                warning: true
            );
            return;
        }

        bool given = latency is not null || bandwidth is not null;
        bool hosts = given || widest!["hosts"] > 1;
        string source =
            latency is not null && bandwidth is not null ? "as given"
            : given ? "part given, part measured"
            : hosts ? "measured between hosts"
            : "measured within one host";
        report.Text(
            "Dashed lines are modelled, not measured. A step lasts as long as the slowest part's work, "
                + "timed alone on one core, plus the partition's true volumes over "
                + $"a network of {network} ({source}). Each rank is taken to have a core, "
                + "a memory bus and a link of its own. --latency and --bandwidth describe another network."
        );
        var chart = new Chart(
            "speedup-model",
            "Absolute speedup, measured and modelled",
            new Scale("Ranks") { Whole = true, FromZero = false },
            new Scale("Speedup (× the best serial run)")
        )
        {
            Subtitle = $"{Speedup.Baseline(best)}\nModelled network: {network}, {source}",
        };
        var table = new Table(
            "model",
            "Method",
            "Partition",
            "Ranks",
            "Modelled (s)",
            "Modelled absolute speedup",
            "Modelled relative speedup"
        );
        foreach (Curve curve in Curve.Compared)
        {
            Point[] times =
            [
                .. lab.Options.Ranks.Select(ranks => new Point(ranks, Seconds(curve, ranks, network, hosts))),
            ];
            chart.Measured(
                curve.Label,
                curve.Style,
                curve.Valid(lab).Select(point => point.Runs.At(point.Ranks, seconds => best.Runs.Seconds / seconds))
            );
            chart.Modelled(
                curve.Label,
                curve.Style,
                times.Select(time => time with { Y = best.Runs.Seconds / time.Y })
            );
            Array.ForEach(times, time =>
                table.Add(
                    curve.Method,
                    curve.Partition.Name(),
                    time.X,
                    time.Y,
                    best.Runs.Seconds / time.Y,
                    times[0].Y / time.Y
                )
            );
        }

        report.Add(chart);
        report.Add(table);
        if (table.Rows.Where(row => row[3] is > 0.0).MinBy(row => (double)row[3]!) is { } fastest)
        {
            report.Finding(
                $"Modelled, for {network}: of Power and Arnoldi, "
                    + $"{fastest[0]} with {fastest[1]} on {Table.Counted((double)fastest[2]!, "rank")} is "
                    + $"fastest, with an absolute speedup of {fastest[4]:F1}."
            );
        }
        Check(report);
    }

    private Trial PartsOf(Curve curve, int ranks) =>
        lab.PartsOf(ranks == 1 ? PartitionKind.Rows : curve.Partition, ranks) with
        {
            Repeats = lab.Options.Repeats,
        };

    private double Seconds(Curve curve, int ranks, Network network, bool overlaps)
    {
        Sample serial = lab[curve.Timed(lab, 1)];
        Sample parts = lab[PartsOf(curve, ranks)];
        Sample whole = lab[PartsOf(curve, 1)];
        if (!parts.Exists || !whole.Exists)
            return double.NaN;
        (string step, int reductions) = curve.Method == "power" ? ("step_seconds", 1) : ("arnoldi_step_seconds", 2);
        var model = new ClusterModel(serial.Seconds, serial["matvecs"], reductions, whole.PerRank(step)[0]);
        double[] work = parts.PerRank(step);
        double[] multiply = parts.PerRank("step_seconds");
        double[] overlapped = parts.PerRank("overlapped_step_seconds");
        double[] sent = parts.PerRank("bytes_sent_per_step");
        double[] received = parts.PerRank("bytes_received_per_step");
        double[] messages = parts.PerRank("messages");
        PartLoad[] loads =
        [
            .. parts
                .PerRank("rows")
                .Select(
                    (rows, part) =>
                        new PartLoad(
                            rows,
                            work[part],
                            multiply[part],
                            Math.Max(0, overlapped[part] - multiply[part]),
                            sent[part],
                            received[part],
                            messages[part]
                        )
                ),
        ];
        return model.Seconds(loads, lab.Options.Exchange, network, overlaps);
    }

    /// <summary>
    /// Each measured point is predicted from the network that its own ranks had, whatever network was given.
    /// </summary>
    private void Check(Report report)
    {
        var table = new Table(
            "model-check",
            "Method",
            "Partition",
            "Ranks",
            "Hosts",
            "Latency (µs)",
            "Bandwidth (MB/s)",
            "Measured (s)",
            "Modelled (s)",
            "Error (%)"
        );
        List<double> errors = [];
        foreach (
            (Curve curve, (int ranks, Sample runs)) in Curve.Compared.SelectMany(
                curve => curve.Valid(lab).Where(point => point.Ranks > 1),
                (curve, point) => (curve, point)
            )
        )
        {
            Sample probe = lab[lab.NetworkOf(ranks)];
            var network = new Network(probe["latency_seconds"], probe["bytes_per_second"]);
            double modelled = Seconds(curve, ranks, network, overlaps: runs["hosts"] > 1);
            double error = 100 * (modelled / runs.Seconds - 1);
            table.Add(
                curve.Method,
                curve.Partition.Name(),
                ranks,
                runs["hosts"],
                1e6 * network.LatencySeconds,
                network.BytesPerSecond / 1e6,
                runs.Seconds,
                modelled,
                error
            );
            errors.AddRange(double.IsFinite(error) ? [Math.Abs(error)] : []);
        }

        if (errors.Count == 0)
        {
            report.Text("No run of several ranks had a core for each, so the model is unchecked here.", warning: true);
            return;
        }

        string verdict =
            $"Against the {errors.Count} measured points, the model's time is off by "
            + $"{errors.Average():F0}% on average and {errors.Max():F0}% at worst.";
        report.Text(verdict, warning: errors.Max() > 20);
        report.Finding(verdict);
        report.Add(table);
    }
}

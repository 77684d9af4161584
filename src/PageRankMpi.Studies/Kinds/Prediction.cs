using PageRankMpi.Distribution;
using PageRankMpi.Studies.Measures.Replays;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>The speedup that the replay gives on the modelled cluster, and what limits it.</summary>
internal sealed class Prediction(Lab lab, ClusterModel model, ReplayCheck check) : IExperiment
{
    private const int ProductsInTimeline = 4;

    private readonly Curve[] _curves = Curve.Of(lab);

    public IEnumerable<Trial> Trials =>
        [.. model.Probes, .. model.Ranks.SelectMany(_ => _curves, (ranks, curve) => model.Recorded(curve, ranks))];

    /// <summary>Whether there is a modelled curve that may open the report and be among its findings.</summary>
    public bool IsTrusted => Widest is not null && check.Verdict.Passed;

    /// <summary>The first curve that has a replay of several ranks, at its most.</summary>
    private Modelled? Widest =>
        _curves.Select(curve => Points(curve).LastOrDefault()).FirstOrDefault(point => point?.Ranks > 1);

    public void Describe(Report report)
    {
        report.Section("Model of a cluster");
        if (lab.BestSerial() is not { } best || Widest is not { } widest)
        {
            report.Text("There is no model: it needs a serial run and a recorded run of several ranks.", warning: true);
            return;
        }

        string cluster = model.Describe(widest);
        report.Text(
            "All in this section is modelled. The real job ran at each rank count, and each rank's processor time "
                + $"between its messages was recorded. The records were then played on {cluster}."
        );
        if (!IsTrusted)
            report.Text("The model did not pass its check, so these figures are a rough guide.", warning: true);
        Chart speedup = Solves(best, cluster);
        if (IsTrusted)
            report.Open(speedup);
        else
            report.Add(speedup);
        report.Add(Jobs(cluster));
        report.Add(Figures(best.Runs.Seconds));
        DescribeLimits(report, widest);
        DrawTimeline(report, widest);
        if (IsTrusted)
            Conclude(report, best.Runs, widest, cluster);
    }

    private Modelled[] Points(Curve curve) =>
        [.. model.Ranks.Select(ranks => model.Play(curve, ranks)).OfType<Modelled>()];

    private double FastestSerialJob() =>
        _curves.Select(curve => model.Play(curve, 1)?.Replay.TotalSeconds).Min() ?? double.NaN;

    private Limits? LimitsOf(Modelled point, Phase? phase) =>
        model.Play(point.Curve, 1) is { } alone ? Limits.Of(point.Run, alone.Run, model.Cluster, phase) : null;

    private Chart Solves((string Method, Sample Runs) best, string cluster)
    {
        var chart = new Chart(
            "speedup-model",
            $"Absolute speedup of the solve, {Speedup.Baseline(best)}. Solid lines are measured, and dashed lines "
                + $"are modelled for {cluster}."
                + (IsTrusted ? "" : " The model did not pass its check."),
            Scale.Ranks(model.Ranks),
            new Scale("Speedup over the best serial run") { Log = true }
        );
        foreach (Curve curve in _curves.Where(curve => !curve.IsNaive))
        {
            chart.Measured(curve.Label, curve.Style, Speedup.Against(best.Runs, curve, lab));
            chart.Modelled(
                curve.Label,
                curve.Style,
                Points(curve).Select(point => new Point(point.Ranks, best.Runs.Seconds / point.Seconds))
            );
        }

        chart.Guide("ideal", model.Ranks.Select(ranks => new Point(ranks, ranks)));
        return chart;
    }

    private Chart Jobs(string cluster)
    {
        var chart = new Chart(
            "speedup-job",
            "Speedup of the whole job, from reading the graph as .prg to writing all scores as text, "
                + $"modelled for {cluster}. It leaves out starting the processes and waiting for the disk.",
            Scale.Ranks(model.Ranks),
            new Scale("Speedup over the best serial job") { Log = true }
        );
        foreach (Curve curve in _curves.Where(curve => !curve.IsNaive))
        {
            chart.Modelled(
                curve.Label,
                curve.Style,
                Points(curve).Select(point => new Point(point.Ranks, FastestSerialJob() / point.Replay.TotalSeconds))
            );
        }

        chart.Guide("ideal", model.Ranks.Select(ranks => new Point(ranks, ranks)));
        return chart;
    }

    private Table Figures(double best)
    {
        var table = new Table(
            "model",
            "Method",
            "Partition",
            "Ranks",
            "Modelled (s)",
            "Modelled absolute speedup",
            "Modelled relative speedup",
            "Products",
            "Modelled job (s)",
            "Modelled job speedup",
            "Note"
        );
        foreach (Modelled point in _curves.SelectMany(Points))
        {
            table.Add(
                point.Curve.Method,
                point.Curve.Partition.Name(),
                point.Ranks,
                point.Seconds,
                best / point.Seconds,
                model.Play(point.Curve, 1)?.Seconds / point.Seconds,
                point.Run.Products,
                point.Replay.TotalSeconds,
                FastestSerialJob() / point.Replay.TotalSeconds,
                point.Runs.Faltered ? point.Runs.Remark : ""
            );
        }

        return table;
    }

    private void DescribeLimits(Report report, Modelled widest)
    {
        report.Section("What limits the curve");
        report.Text(
            "Compute is the work of one rank divided among all, so its share is the efficiency. Extra iterations are "
                + "the products that one rank does not need, and extra work is all else that it does not do. "
                + "In a serial part one rank does nine tenths of the work; imbalance is all other waiting for work."
        );
        var table = new Table(
            "limits",
            ["Of", "Method", "Partition", "Ranks", .. Limits.Names.Select(name => $"{name} (%)"), "Chief limit"]
        );
        foreach ((string name, Phase? phase) in ((string, Phase?)[])[("solve", Phase.Solve), ("job", null)])
        {
            foreach (Curve curve in _curves)
            {
                (int Ranks, Limits Limits)[] splits =
                [
                    .. from point in Points(curve)
                    where point.Ranks > 1
                    let limits = LimitsOf(point, phase)
                    where limits is not null
                    select (point.Ranks, limits),
                ];
                foreach ((int ranks, Limits limits) in splits)
                {
                    table.Add([
                        name,
                        curve.Method,
                        curve.Partition.Name(),
                        ranks,
                        .. Shares(limits),
                        limits.Chief.Name,
                    ]);
                }
                if (curve == widest.Curve)
                    report.Add(LimitsChart(name, curve, splits));
            }
        }

        report.Add(table);
    }

    private static double[] Shares(Limits limits) =>
        Array.ConvertAll(limits.Parts, seconds => Math.Round(100 * seconds / limits.Seconds, 1));

    private static Chart LimitsChart(string of, Curve curve, (int Ranks, Limits Limits)[] splits)
    {
        var chart = new Chart(
            $"limits-{of}",
            $"Where the modelled time of the {of} goes, for {curve.Phrase}.",
            new Scale("Ranks") { Names = [.. splits.Select(split => $"{split.Ranks}")] },
            new Scale($"Share of the {of} (%)")
        );
        chart.Bars([
            .. Limits.Names.Select((name, part) => ((string?)name, splits.Select(split => Shares(split.Limits)[part]))),
        ]);
        return chart;
    }

    private static void DrawTimeline(Report report, Modelled widest)
    {
        report.Section("Timeline");
        string name = $"{widest.Curve.Method}-{widest.Ranks}";
        Replay replay = widest.Replay;
        double length = widest.Seconds * Math.Min(1, ProductsInTimeline / widest.Run.Products);
        double start = replay.Seconds(Phase.Read) + (widest.Seconds - length) / 2;
        report.Text($"traces/{name}.json holds the whole job, for Perfetto or chrome://tracing.");
        report.Traces.Add((name, replay.Timeline));
        report.Add(
            replay.Timeline.Draw(
                "timeline",
                $"The modelled ranks of {widest.Curve.Method} in the middle of the solve, "
                    + $"for as long as {ProductsInTimeline} products take.",
                start,
                start + length
            )
        );
    }

    /// <summary>A modelled time is taken to be as uncertain as the worst point of the check.</summary>
    private void Conclude(Report report, Sample best, Modelled widest, string cluster)
    {
        double error = 1 + check.Verdict.Worst / 100;
        Modelled? fastest = _curves
            .SelectMany(Points)
            .Where(point => !point.Runs.Faltered)
            .MinBy(point => point.Seconds);
        if (fastest is not null && best.Time.HasInterval && !Speedup.HasDoubtfulBaseline(lab))
        {
            Estimate speedup = best.Time / (fastest.Seconds * new Estimate(1, 1 / error, error));
            report.Finding(
                $"Modelled, for {cluster}: the fastest solve is {fastest.Curve.Phrase} on "
                    + $"{Table.Counted(fastest.Ranks, "rank")}, {speedup.In("times")} as fast as the best serial run."
            );
        }

        if (LimitsOf(widest, Phase.Solve)?.Chief is var (limit, share) && share > error - 1)
        {
            report.Finding(
                $"Modelled: on {widest.Ranks} ranks {widest.Curve.Method} loses most to {limit}, "
                    + $"about {100 * share:F0}% of its solve."
            );
        }
    }
}

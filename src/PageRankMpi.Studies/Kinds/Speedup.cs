using PageRankMpi.Distribution;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>Strong scaling as measured: speedup, efficiency, and where the time goes.</summary>
internal sealed class Speedup(Lab lab, ClusterModel model, Prediction prediction) : IExperiment
{
    private const string Crowded = "oversubscribed";

    private readonly Curve[] _curves = Curve.Of(lab);

    public IEnumerable<Trial> Trials =>
        [
            lab.Solve("auto"),
            .. from ranks in lab.Options.Ranks
            from curve in _curves
            from trial in (Trial[])[curve.Timed(lab, ranks), curve.Profiled(lab, ranks)]
            select trial,
        ];

    private int[] MeasuredRanks =>
        [.. _curves.SelectMany(curve => curve.Valid(lab)).Select(point => point.Ranks).Distinct().Order()];

    /// <summary>Names the run that absolute speedup is measured against.</summary>
    public static string Baseline((string Method, Sample Runs) best) =>
        $"against the best serial run ({best.Method}, {Table.Shown(best.Runs.Seconds)} s)";

    /// <summary>Whether a method that was disturbed on one rank may in truth be the best there.</summary>
    public static bool HasDoubtfulBaseline(Lab lab) =>
        Curve.Of(lab).Select(curve => curve.Method).Append("auto").Any(method => lab[lab.Solve(method)].Disturbed);

    /// <summary>A curve's measured speedups over some runs of one rank.</summary>
    public static IEnumerable<Point> Against(Sample serial, Curve curve, Lab lab) =>
        from point in curve.Valid(lab)
        let isBaseline = point.Ranks == 1 && point.Runs.Times.SequenceEqual(serial.Times)
        select isBaseline ? new Point(1, 1) : Ratio(serial, point.Runs).At(point.Ranks);

    public void Describe(Report report)
    {
        report.Section("Speedup");
        if (lab.BestSerial() is not { } best)
        {
            report.Text("No serial run succeeded, so there is nothing to compare with.", warning: true);
            return;
        }

        report.Text(
            "Absolute speedup is the best serial run's time over a run's own. Relative speedup is against the same "
                + "method on one rank, and efficiency is that over the ranks."
        );
        int[] crowded =
        [
            .. lab.Options.Ranks.Where(ranks => _curves.Any(curve => RunsOf(curve, ranks).Oversubscribed)),
        ];
        if (crowded.Length > 0)
        {
            report.Text(
                $"{string.Join(", ", crowded)} ranks are more than the cores. Those runs are marked as {Crowded}. "
                    + "They were made for their records, and appear in no figure of measured time.",
                warning: true
            );
        }

        if (prediction.IsTrusted)
            report.Add(Absolute(best));
        else
            report.Open(Absolute(best));
        AddRelative(report);
        report.Add(Times());
        report.Add(Split());
        report.Add(Figures(best.Runs));
        Conclude(report, best);
    }

    private static Estimate Ratio(Sample serial, Sample runs) => serial.Drawn / runs.Drawn;

    /// <summary>Compute, exchange and wait, in percent.</summary>
    private static double[] Shares(Sample run)
    {
        double compute = run.PerRank("compute_seconds").Sum();
        double idle = run.PerRank("wait_seconds").Sum();
        double exchange = run.PerRank("exchange_seconds").Where(double.IsFinite).Sum();
        return Array.ConvertAll([compute, exchange, idle - exchange], seconds => 100 * seconds / (compute + idle));
    }

    private static Chart NewChart(string name, string caption, string unit) =>
        new(name, caption, new Scale("Ranks") { Whole = true, FromZero = false }, new Scale(unit));

    /// <summary>With more ranks than cores, only the recorded run is made.</summary>
    private Sample RunsOf(Curve curve, int ranks) =>
        lab[model.Recorded(curve, ranks)] is { Oversubscribed: true } recorded
            ? recorded
            : lab[curve.Timed(lab, ranks)];

    private Chart Absolute((string Method, Sample Runs) best)
    {
        bool disturbed = _curves.Any(curve => curve.Valid(lab).Any(point => point.Runs.Disturbed));
        Chart chart = NewChart(
            "speedup-absolute",
            $"Absolute speedup as measured, {Baseline(best)}."
                + (disturbed ? " Other programs disturbed the runs." : ""),
            "Speedup over the best serial run"
        );
        foreach (Curve curve in _curves.Where(curve => !curve.IsNaive))
            chart.Measured(curve.Label, curve.Style, Against(best.Runs, curve, lab));
        chart.Guide("ideal", MeasuredRanks.Select(ranks => new Point(ranks, ranks)));
        return chart;
    }

    private void AddRelative(Report report)
    {
        Chart relative = NewChart(
            "speedup-relative",
            "Relative speedup, against the same method on one rank.",
            "Speedup over one rank"
        );
        Chart efficiency = NewChart("speedup-efficiency", "Relative speedup over the ranks.", "Efficiency (%)");
        foreach (Curve curve in _curves)
        {
            Point[] speedups = [.. Against(lab[curve.Timed(lab, 1)], curve, lab)];
            relative.Measured(curve.Label, curve.Style, speedups);
            efficiency.Measured(
                curve.Label,
                curve.Style,
                speedups.Select(point => (100 / point.X * new Estimate(point.Y, point.Low, point.High)).At(point.X))
            );
        }

        relative.Guide("ideal", MeasuredRanks.Select(ranks => new Point(ranks, ranks)));
        efficiency.Guide("ideal", MeasuredRanks.Select(ranks => new Point(ranks, 100)));
        report.Add(relative);
        report.Add(efficiency);
    }

    private Chart Times()
    {
        var seconds = new Scale("Solve (s)") { Log = true };
        var chart = new Chart("speedup-time", "Time to solve.", Scale.Ranks(MeasuredRanks), seconds);
        foreach (Curve curve in _curves)
            chart.Measured(curve.Label, curve.Style, curve.Valid(lab).Select(point => point.Runs.At(point.Ranks)));
        return chart;
    }

    private Chart Split()
    {
        int ranks = MeasuredRanks.LastOrDefault(1);
        double[][] shares = Array.ConvertAll(_curves, curve => Shares(lab[curve.Profiled(lab, ranks)]));
        var chart = new Chart(
            "split",
            $"Where the time goes on {Table.Counted(ranks, "rank")}, in a run in which the ranks meet before each "
                + "exchange. Wait is the time until the slowest arrives, and exchange is what the data then takes.",
            new Scale("") { Names = [.. _curves.Select(curve => curve.Label)] },
            new Scale("Share of the solve (%)")
        )
        {
            Sideways = true,
        };
        chart.Bars(
            ("compute", shares.Select(share => share[0])),
            ("exchange", shares.Select(share => share[1])),
            ("wait", shares.Select(share => share[2]))
        );
        return chart;
    }

    private Table Figures(Sample best)
    {
        var table = new Table(
            "speedup",
            "Method",
            "Partition",
            "Ranks",
            "Exchange",
            "Median (s)",
            "Fastest (s)",
            "Slowest (s)",
            "Absolute speedup",
            "Relative speedup",
            "Efficiency (%)",
            "Compute (%)",
            "Exchange (%)",
            "Wait (%)",
            "Note",
            "Runs",
            "Margin (%)"
        );
        foreach (Curve curve in _curves)
        {
            foreach (int ranks in lab.Options.Ranks)
                table.Add(Row(curve, ranks, best));
        }

        return table;
    }

    private object?[] Row(Curve curve, int ranks, Sample best)
    {
        Sample runs = RunsOf(curve, ranks);
        double valid = runs.Oversubscribed ? double.NaN : runs.Seconds;
        double relative = lab[curve.Timed(lab, 1)].Seconds / valid;
        return
        [
            curve.Method,
            curve.Partition.Name(),
            ranks,
            ranks == 1 ? null : (string?)runs.Node("exchange"),
            runs.Seconds,
            runs.Times.DefaultIfEmpty(double.NaN).Min(),
            runs.Times.DefaultIfEmpty(double.NaN).Max(),
            best.Seconds / valid,
            relative,
            100 * relative / ranks,
            .. Shares(lab[curve.Profiled(lab, ranks)]),
            runs.Oversubscribed ? Crowded : runs.Remark,
            runs.Times.Length,
            100 * runs.Time.Margin,
        ];
    }

    private void Conclude(Report report, (string Method, Sample Runs) best)
    {
        var points = _curves
            .SelectMany(curve => curve.Valid(lab), (curve, point) => (curve, point.Ranks, point.Runs))
            .Where(point => point.Ranks > 1 && !point.Runs.Faltered)
            .ToList();
        if (points.Count == 0)
        {
            report.Finding("No run of several ranks had a core for each, so no speedup was measured.");
            return;
        }

        (Curve fastest, int ranks, Sample runs) = points.MinBy(point => point.Runs.Seconds);
        string name = $"On {ranks} ranks, {fastest.Phrase}";
        report.Finding(
            HasDoubtfulBaseline(lab)
                ? "No absolute speedup is stated, as other programs disturbed the serial runs."
                : Comparison.Of(name, runs, "the best serial run", best.Runs)
        );

        int most = points.Max(point => point.Ranks);
        Sample rows = lab[new Curve("power", PartitionKind.Rows).Timed(lab, most)];
        Sample nnz = lab[new Curve("power", PartitionKind.Nnz).Timed(lab, most)];
        if (rows.Exists && nnz.Exists)
        {
            report.Finding(
                Comparison.Of($"On {most} ranks, Power with equal links", nnz, "Power with equal rows", rows)
            );
        }
    }
}

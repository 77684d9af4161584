using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>Strong scaling as measured: speedup, efficiency, and where the time goes.</summary>
internal sealed class Speedup(Lab lab) : IExperiment
{
    private const string Crowded = "oversubscribed";

    public IEnumerable<Trial> Trials =>
        from ranks in lab.Options.Ranks
        from curve in Curve.All
        from trial in (Trial[])[curve.Profiled(lab, ranks), curve.Timed(lab, ranks)]
        select trial;

    private int[] CrowdedRanks =>
        [.. lab.Options.Ranks.Where(ranks => Curve.All.Any(curve => lab[curve.Profiled(lab, ranks)].Oversubscribed))];

    /// <summary>Names the run that absolute speedup is measured against.</summary>
    public static string Baseline((string Method, Sample Runs) best) =>
        $"Against the best serial run: {best.Method}, {Table.Shown(best.Runs.Seconds)} s";

    public void Describe(Report report)
    {
        report.Section("Speedup");
        if (lab.BestSerial() is not { } best)
        {
            report.Text("No serial run succeeded, so there is nothing to compare with.", warning: true);
            return;
        }

        report.Text(
            "Absolute speedup is the best serial run's time over a run's own. "
                + "Relative speedup is against the same method on one rank, and efficiency is "
                + "that over the ranks. Points are medians, and bars span the repeats."
        );
        if (CrowdedRanks is [_, ..] crowded)
        {
            report.Text(
                $"{string.Join(", ", crowded)} ranks are more than the cores. "
                    + $"Those runs are marked as {Crowded}, were made once, and appear in no figure of speedup.",
                warning: true
            );
        }
        report.Add(
            Figure(
                "speedup-absolute",
                "Absolute speedup",
                Baseline(best),
                "Speedup (× the best serial run)",
                (_, _) => best.Runs.Seconds,
                ranks => ranks
            )
        );
        report.Add(
            Figure(
                "speedup-relative",
                "Relative speedup",
                "Against the same method on one rank",
                "Speedup (× one rank)",
                (one, _) => one,
                ranks => ranks
            )
        );
        report.Add(
            Figure(
                "speedup-efficiency",
                "Efficiency",
                "Relative speedup over the ranks",
                "Efficiency (%)",
                (one, ranks) => 100 * one / ranks,
                _ => 100
            )
        );
        report.Add(Times());
        report.Text(
            "The split is the mean over the ranks in a run of its own, "
                + "in which they meet before each exchange. Wait is the time until the slowest arrives; "
                + "exchange is the time that the data then takes."
        );
        Array.ForEach(Curve.Compared, curve => report.Add(Split(curve)));
        report.Add(Figures(best.Runs.Seconds));
        Conclude(report, best.Runs.Seconds);
    }

    private static double[] Shares(Sample run)
    {
        double compute = run.PerRank("compute_seconds").Sum();
        double idle = run.PerRank("wait_seconds").Sum();
        double exchange = run.PerRank("exchange_seconds").Where(double.IsFinite).Sum();
        return Array.ConvertAll([compute, exchange, idle - exchange], seconds => 100 * seconds / (compute + idle));
    }

    /// <param name="work">
    /// What is divided by a run's seconds, given the curve's seconds on one rank, and the run's ranks.
    /// </param>
    private Chart Figure(
        string name,
        string title,
        string subtitle,
        string unit,
        Func<double, int, double> work,
        Func<int, double> ideal
    )
    {
        int[] counts = [.. lab.Options.Ranks.Except(CrowdedRanks)];
        var chart = new Chart(name, title, new Scale("Ranks") { Whole = true, FromZero = false }, new Scale(unit))
        {
            Subtitle =
                subtitle + (CrowdedRanks is [int first, ..] ? $". From {first} ranks: {Crowded}, not shown" : ""),
        };
        foreach (Curve curve in Curve.All)
        {
            double one = lab[curve.Timed(lab, 1)].Seconds;
            chart.Measured(
                curve.Label,
                curve.Style,
                curve
                    .Valid(lab)
                    .Select(point => point.Runs.At(point.Ranks, seconds => work(one, point.Ranks) / seconds))
            );
        }

        chart.Guide("ideal", counts.Select(ranks => new Point(ranks, ideal(ranks))));
        return chart;
    }

    private Chart Times()
    {
        var chart = new Chart(
            "speedup-time",
            "Time to solve",
            Scale.Ranks(lab.Options.Ranks),
            new Scale("Solve (s)") { Log = true }
        );
        foreach (Curve curve in Curve.All)
        {
            chart.Measured(
                curve.Label,
                curve.Style,
                curve.Valid(lab).Select(point => point.Runs.At(point.Ranks, seconds => seconds))
            );
        }
        foreach (Curve curve in Curve.All)
        {
            chart.Oversubscribed(
                curve.Label,
                curve.Style,
                CrowdedRanks.Select(ranks => new Point(ranks, lab[curve.Profiled(lab, ranks)].Seconds))
            );
        }
        return chart;
    }

    private Chart Split(Curve curve)
    {
        Sample[] runs = [.. lab.Options.Ranks.Select(ranks => lab[curve.Profiled(lab, ranks)])];
        string[] names = [.. lab.Options.Ranks.Zip(runs, (ranks, run) => $"{ranks}{(run.Oversubscribed ? "*" : "")}")];
        var chart = new Chart(
            $"split-{curve.Method}-{curve.Partition.Name()}",
            $"Where the time goes: {curve.Label}",
            new Scale(runs.Any(run => run.Oversubscribed) ? $"Ranks (* {Crowded})" : "Ranks") { Names = names },
            new Scale("Share of the solve (%)")
        );
        chart.Bars(
            ("compute", runs.Select(run => Shares(run)[0])),
            ("exchange", runs.Select(run => Shares(run)[1])),
            ("wait", runs.Select(run => Shares(run)[2]))
        );
        return chart;
    }

    private Table Figures(double best)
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
            "Note"
        );
        foreach (
            (Curve curve, int ranks) in Curve.All.SelectMany(
                curve => lab.Options.Ranks,
                (curve, ranks) => (curve, ranks)
            )
        )
        {
            Sample split = lab[curve.Profiled(lab, ranks)];
            Sample runs = split.Oversubscribed ? split : lab[curve.Timed(lab, ranks)];
            Point time = runs.At(ranks, seconds => seconds);
            double valid = runs.Oversubscribed ? double.NaN : time.Y;
            double relative = lab[curve.Timed(lab, 1)].Seconds / valid;
            table.Add([
                curve.Method,
                curve.Partition.Name(),
                ranks,
                ranks == 1 ? null : (string?)runs.Node("exchange"),
                time.Y,
                time.Low,
                time.High,
                best / valid,
                relative,
                100 * relative / ranks,
                .. Shares(split),
                runs.Oversubscribed ? Crowded : runs.Remark,
            ]);
        }

        return table;
    }

    private void Conclude(Report report, double best)
    {
        var points = Curve
            .All.SelectMany(curve => curve.Valid(lab), (curve, point) => (curve, point.Ranks, point.Runs))
            .Where(point => !point.Runs.Faltered)
            .ToList();
        if (!points.Exists(point => point.Ranks > 1))
        {
            report.Finding("No run of several ranks had a core for each, so no speedup was measured.");
            return;
        }

        int most = points.Max(point => point.Ranks);
        (Curve fastest, int ranks, Sample runs) = points.MinBy(point => point.Runs.Seconds);
        report.Finding(
            $"Best rank count: {ranks}, of up to {most} that had a core each. "
                + (
                    ranks == 1
                        ? "More ranks were no faster."
                        : $"There {fastest.Method} with the {fastest.Partition.Name()} partition takes "
                            + $"{Table.Shown(runs.Seconds)} s, an absolute speedup of {best / runs.Seconds:F2}."
                )
        );
        Point rows = lab[Curve.Compared[0].Timed(lab, most)].At(most, seconds => seconds);
        Point nnz = lab[Curve.Compared[1].Timed(lab, most)].At(most, seconds => seconds);
        if (double.IsFinite(rows.Y / nnz.Y))
        {
            report.Finding(
                $"On {most} ranks Power is {rows.Y / nnz.Y:F2} times as fast with equal links (nnz) as with equal rows"
                    + (
                        rows.Low <= nnz.High && nnz.Low <= rows.High
                            ? ", which is within the spread of the repeats."
                            : "."
                    )
            );
        }
    }
}

using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>
/// Sets the replay against every solve that could be measured, each on the network that its ranks had.
/// </summary>
internal sealed class ReplayCheck(Lab lab, ClusterModel model, Curve[] curves) : IExperiment
{
    public IEnumerable<Trial> Trials =>
        [
            .. model.Probes,
            .. from ranks in lab.Options.Ranks.Skip(1)
            from curve in curves
            from trial in (Trial[])[curve.Timed(lab, ranks), Recorded(curve, ranks)]
            select trial,
        ];

    public Verdict Verdict => new(Points);

    private CheckedPoint[] Points =>
        [
            .. from curve in curves
            from point in curve.Valid(lab)
            where point.Ranks > 1
            let modelled = model.Play(curve, Recorded(curve, point.Ranks), model.RealCluster(point.Ranks))
            where modelled is not null
            select new CheckedPoint(curve, point.Ranks, point.Runs, modelled.Seconds),
        ];

    public void Describe(Report report)
    {
        report.Section("Check of the model");
        report.Text(Verdict.Text, warning: !Verdict.Passed);
        report.Finding(Verdict.Text);
        foreach (string fault in model.Faults)
            report.Text($"A record was not played: {fault}.", warning: true);
        if (Points is not [_, ..] points)
            return;
        report.Open(Errors(points));
        report.Add(Figures(points));
    }

    private static Chart Errors(CheckedPoint[] points)
    {
        var chart = new Chart(
            "model-check",
            "The replay's time over the measured time of each solve. A bar is the uncertainty of the measurement, "
                + $"and the dotted lines are {Verdict.MostError}% either way.",
            new Scale("Measured solve (s)") { Log = true },
            new Scale("Modelled over measured")
        );
        foreach (IGrouping<Curve, CheckedPoint> curve in points.GroupBy(point => point.Curve))
            chart.Scattered(curve.Key.Label, curve.Key.Style, curve.Select(Ratio));
        double[] ends = [points.Min(point => point.Runs.Seconds) / 1.2, points.Max(point => point.Runs.Seconds) * 1.2];
        foreach (double limit in (double[])[1 - Verdict.MostError / 100, 1 + Verdict.MostError / 100])
            chart.Guide(null, ends.Select(seconds => new Point(seconds, limit)));
        return chart;

        static Point Ratio(CheckedPoint point) =>
            (Estimate.Exact(point.ModelledSeconds) / point.Runs.Drawn).At(point.Runs.Seconds);
    }

    private Trial Recorded(Curve curve, int ranks) =>
        lab.Record(curve.Words(lab, ranks), ranks, ranksPerHost: null) with
        {
            Repeats = lab.Options.Repeats,
            NeedsCores = true,
        };

    private Table Figures(CheckedPoint[] points)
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
            "Error (%)",
            "Note"
        );
        foreach (CheckedPoint point in points)
        {
            Network network = model.RealCluster(point.Ranks).BetweenHosts;
            table.Add(
                point.Curve.Method,
                point.Curve.Partition.Name(),
                point.Ranks,
                point.Runs["hosts"],
                1e6 * network.LatencySeconds,
                network.BytesPerSecond / 1e6,
                point.Runs.Seconds,
                point.ModelledSeconds,
                point.Error,
                point.Runs.Disturbed ? "disturbed" : ""
            );
        }

        return table;
    }
}

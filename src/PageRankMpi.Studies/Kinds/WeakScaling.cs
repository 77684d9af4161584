using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>
/// The time of a step while the graph grows with the ranks. A real graph cannot grow, so these are generated.
/// </summary>
internal sealed class WeakScaling(Lab lab) : IExperiment
{
    private const int Steps = 45;

    public IEnumerable<Trial> Trials =>
        from ranks in lab.Options.Ranks
        from curve in Curve.Compared
        select Of(curve, ranks);

    public void Describe(Report report)
    {
        report.Section("Weak scaling");
        report.Text(
            $"These runs are not of the graph under study: each takes {Steps} steps on a generated web "
                + $"graph of {lab.Options.WeakPages:N0} pages for each rank. "
                + "A flat line is ideal. Rank counts that are oversubscribed are not run."
        );
        var chart = new Chart(
            "weak-scaling",
            $"Weak scaling, with {lab.Options.WeakPages:N0} pages for each rank.",
            new Scale("Ranks") { Whole = true, FromZero = false },
            new Scale("Time for a product (ms)")
        );
        var table = new Table(
            "weak-scaling",
            "Method",
            "Partition",
            "Ranks",
            "Links",
            "Time for a product (ms)",
            "Efficiency (%)"
        );
        foreach (Curve curve in Curve.Compared)
        {
            (int Ranks, Sample Runs)[] valid =
            [
                .. lab
                    .Options.Ranks.Select(ranks => (ranks, runs: lab[Of(curve, ranks)]))
                    .Where(point => point.runs is { Exists: true, Oversubscribed: false }),
            ];
            chart.Measured(curve.Label, curve.Style, valid.Select(point => Step(point.Ranks, point.Runs)));
            foreach ((int ranks, Sample runs) in valid)
            {
                table.Add(
                    curve.Method,
                    curve.Partition.Name(),
                    ranks,
                    runs["links"],
                    Step(ranks, runs).Y,
                    100 * Step(1, lab[Of(curve, 1)]).Y / Step(ranks, runs).Y
                );
            }
        }

        report.Add(chart);
        report.Add(table);
    }

    private static Point Step(int ranks, Sample runs) => (1000 / runs["matvecs"] * runs.Drawn).At(ranks);

    private Trial Of(Curve curve, int ranks) => lab.WeakSolve(curve.Words(lab, ranks), ranks, Steps);
}

using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>Arnoldi against the length m of its cycle.</summary>
internal sealed class Restart(Lab lab) : IExperiment
{
    private static readonly int[] Lengths = [2, 3, 5, 7, 9, 12, 15, 20, 30, 50];

    public IEnumerable<Trial> Trials => [.. Lengths.Select(Of), lab.Solve("power")];

    public void Describe(Report report)
    {
        report.Section("Restart length");
        report.Text(
            "Arnoldi restarts every m steps. A longer cycle takes fewer products, "
                + "but keeps m vectors and orthogonalises against them. Memory is the peak of the whole process."
        );
        (int Length, Sample Runs)[] all = Array.ConvertAll(Lengths, length => (length, lab[Of(length)]));
        (int Length, Sample Runs)[] sound = [.. all.Where(solve => solve.Runs is { Exists: true, Faltered: false })];
        report.Open(Draw("time", "Solve (s)", (length, runs) => runs.At(length)));
        report.Add(Draw("products", "Matrix-vector products", (length, runs) => new Point(length, runs["matvecs"])));
        report.Add(Draw("memory", "Peak memory (MB)", (length, runs) => new Point(length, Megabytes(runs))));

        var table = new Table("restart", "m", "Iterations", "Products", "Solve (s)", "Peak memory (MB)", "Note");
        Array.ForEach(all, solve =>
            table.Add(
                solve.Length,
                solve.Runs["iterations"],
                solve.Runs["matvecs"],
                solve.Runs.Seconds,
                Megabytes(solve.Runs),
                solve.Runs.Remark
            )
        );
        report.Add(table);
        if (sound.Length > 0)
            Conclude(report, sound);

        Chart Draw(string name, string unit, Func<int, Sample, Point> point)
        {
            var chart = new Chart(
                $"restart-{name}",
                $"Arnoldi's {name} against the length of its cycle, beside Power's.",
                new Scale("Restart length m") { Whole = true },
                new Scale(unit)
            );
            chart.Measured("arnoldi", Style.Of("arnoldi"), sound.Select(solve => point(solve.Length, solve.Runs)));
            chart.Guide(
                "power",
                ((int[])[Lengths[0], Lengths[^1]]).Select(length => point(length, lab[lab.Solve("power")])),
                Style.Of("power")
            );
            return chart;
        }
    }

    private static double Megabytes(Sample runs) => runs.PerRank("peak_memory_bytes").FirstOrDefault(double.NaN) / 1e6;

    private void Conclude(Report report, (int Length, Sample Runs)[] sound)
    {
        report.Finding(
            Comparison.Fastest("Best restart", [.. sound.Select(solve => ($"m = {solve.Length}", solve.Runs))])
        );
        (int length, Sample fastest) = sound.MinBy(solve => solve.Runs.Seconds);
        if (lab[lab.Solve("power")] is { Exists: true } power)
            report.Finding(Comparison.Of($"Arnoldi with m = {length}", fastest, "Power", power));
    }

    private Trial Of(int length) => lab.Solve($"arnoldi --restart {length}");
}

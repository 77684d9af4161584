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
        Add("time", "Arnoldi's time", "Solve (s)", (length, runs) => runs.At(length, seconds => seconds));
        Add("products", "Arnoldi's products", "Matrix-vector products", (length, runs) =>
            new Point(length, runs["matvecs"])
        );
        Add("memory", "Arnoldi's memory", "Peak memory (MB)", (length, runs) => new Point(length, Megabytes(runs)));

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
        if (sound.Length > 0 && sound.MinBy(solve => solve.Runs.Seconds) is var (best, fastest))
        {
            report.Finding(
                $"Arnoldi is fastest at m = {best}, in {Table.Shown(fastest.Seconds)} s; "
                    + $"Power takes {Table.Shown(lab[lab.Solve("power")].Seconds)} s."
            );
        }

        void Add(string name, string title, string unit, Func<int, Sample, Point> point)
        {
            var chart = new Chart(
                $"restart-{name}",
                title,
                new Scale("Restart length m") { Whole = true },
                new Scale(unit)
            );
            chart.Measured("arnoldi", 0, sound.Select(solve => point(solve.Length, solve.Runs)));
            chart.Guide(
                "power",
                ((int[])[Lengths[0], Lengths[^1]]).Select(length => point(length, lab[lab.Solve("power")]))
            );
            report.Add(chart);
        }
    }

    private static double Megabytes(Sample runs) => runs.PerRank("peak_memory_bytes").FirstOrDefault(double.NaN) / 1e6;

    private Trial Of(int length) => lab.Solve($"arnoldi --restart {length}");
}

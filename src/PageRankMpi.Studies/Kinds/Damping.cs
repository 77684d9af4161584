using System.Text.Json.Nodes;
using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>What a higher α costs, and how far the order at each α is from that at 0.99.</summary>
internal sealed class Damping(Lab lab) : IExperiment
{
    private static readonly double[] Alphas = [0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.99];
    private static readonly string[] Methods = ["power", "arnoldi", "gauss-seidel", "auto"];
    private static readonly (string Field, string Label)[] Measures =
    [
        ("tau", "Kendall's τ, all pages"),
        ("top_100", "share of the top 100"),
        ("top_10", "share of the top 10"),
    ];

    public IEnumerable<Trial> Trials =>
        [
            .. Alphas.SelectMany(_ => Methods, (alpha, method) => lab.Solve(method, alpha: alpha)),
            .. Alphas.Select(OrderAt),
        ];

    public void Describe(Report report)
    {
        report.Section("Damping factor");
        report.Text(
            "Each solve reaches the same error bound. Orders are compared with that at α = 0.99; "
                + "pages whose scores agree to seven digits count as tied."
        );
        var alpha = new Scale("Damping factor α") { FromZero = false };
        var iterations = new Chart(
            "alpha-iterations",
            "Each method's iterations against α.",
            alpha,
            new Scale("Iterations") { Log = true }
        );
        var time = new Chart(
            "alpha-time",
            "Each method's time against α.",
            alpha,
            new Scale("Solve (s)") { Log = true }
        );
        var order = new Chart(
            "alpha-agreement",
            "How far the order of the pages at each α agrees with that at 0.99.",
            alpha,
            new Scale("Agreement (1 is the same order)")
        );
        var costs = new Table("alpha", "α", "Method", "Iterations", "Products", "Solve (s)", "Note");
        foreach (string method in Methods)
        {
            (double Alpha, Sample Runs)[] solves = Array.ConvertAll(Alphas, value =>
                (value, lab[lab.Solve(method, alpha: value)])
            );
            iterations.Measured(
                method,
                Style.Of(method),
                solves
                    .Where(solve => !solve.Runs.Faltered)
                    .Select(solve => new Point(solve.Alpha, solve.Runs["iterations"]))
            );
            time.Measured(
                method,
                Style.Of(method),
                solves.Where(solve => !solve.Runs.Faltered).Select(solve => solve.Runs.At(solve.Alpha))
            );
            Array.ForEach(solves, solve =>
                costs.Add(
                    solve.Alpha,
                    method,
                    solve.Runs["iterations"],
                    solve.Runs["matvecs"],
                    solve.Runs.Seconds,
                    solve.Runs.Remark
                )
            );
        }

        foreach ((int style, (string field, string label)) in Measures.Index())
        {
            order.Measured(
                label,
                Style.Neutral[style],
                Alphas.Select(value => new Point(value, lab[OrderAt(value)][field]))
            );
        }

        var agreement = new Table("alpha-agreement", ["α", .. Measures.Select(measure => measure.Label)]);
        Array.ForEach(Alphas, value =>
            agreement.Add([value, .. Measures.Select(measure => lab[OrderAt(value)][measure.Field])])
        );
        report.Open(iterations);
        report.Add(time);
        report.Add(order);
        Array.ForEach([agreement, costs], report.Add);
        Conclude(report);
    }

    private Trial OrderAt(double alpha) => new($"order at alpha {alpha} against {Alphas[^1]}", () =>
        {
            NativeArray<double> scores = lab.Reference(alpha);
            NativeArray<double> last = lab.Reference(Alphas[^1]);
            return new JsonObject
            {
                ["tau"] = Agreement.Tau(scores.Span, last.Span),
                ["top_100"] = Agreement.Overlap(scores, last, 100),
                ["top_10"] = Agreement.Overlap(scores, last, 10),
            };
        });

    private void Conclude(Report report)
    {
        double growth =
            lab[lab.Solve("power", alpha: 0.99)]["iterations"] / lab[lab.Solve("power", alpha: 0.85)]["iterations"];
        if (lab[OrderAt(0.85)] is { Exists: true } usual && double.IsFinite(growth))
        {
            report.Finding(
                $"From α 0.85 to 0.99 Power takes {growth:F1} times the iterations. "
                    + $"The two orders share {100 * usual["top_100"]:F0}% of their top 100, "
                    + $"and Kendall's τ is {usual["tau"]:F2}."
            );
        }
    }
}

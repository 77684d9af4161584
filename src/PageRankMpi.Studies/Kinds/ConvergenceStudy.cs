using MathNet.Numerics;
using PageRankMpi.Solvers;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>
/// Each method's true error against its work. No method's own residual is used: every point is a whole solve to a
/// tolerance.
/// </summary>
internal sealed class ConvergenceStudy(Lab lab) : IExperiment
{
    private const string Preconditioned = " --preconditioner gauss-seidel";

    private static readonly string[] Krylov =
    [
        .. Methods
            .All.Where(method =>
                method.Takes.Contains(MethodSetting.Restart) || method.Takes.Contains(MethodSetting.Preconditioner)
            )
            .Select(method => method.Name),
        "idr" + Preconditioned,
        "bicgstab" + Preconditioned,
    ];

    /// <summary>Power is in both figures, to compare them by.</summary>
    private static readonly (string Name, string Title, string[] Methods)[] Families =
    [
        (
            "stationary",
            "stationary methods",
            ["power", .. Methods.All.Select(method => method.Name).Except([.. Krylov, "power"])]
        ),
        ("krylov", "Krylov methods", ["power", .. Krylov]),
    ];

    public IEnumerable<Trial> Trials => AllMethods.SelectMany(_ => Tolerances, lab.CheckedSolve);

    private static IEnumerable<string> AllMethods => Families.SelectMany(family => family.Methods).Distinct();

    private double[] Tolerances =>
        [
            .. ((double[])[1e-1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10]).Where(tolerance =>
                tolerance > 3 * lab.Options.Tolerance
            ),
            lab.Options.Tolerance,
        ];

    public void Describe(Report report)
    {
        report.Section("Convergence");
        report.Text(
            "Each point is a whole solve to one tolerance, set-up included. "
                + "Its error is the L1 distance to scores that were solved to "
                + $"{Lab.ReferenceBound(lab.Options.Alpha):0.0e+0}. "
                + "Products count the links gone over in multiplies, sweeps and preconditioners, "
                + "in units of the whole matrix. The rate is the factor by which "
                + "each product shrinks the error, fitted to the last three points; "
                + "Power's is at most α in the long run."
        );
        foreach ((string name, string title, string[] methods) in Families)
        {
            var error = new Scale("True error (L1)") { Log = true };
            var byWork = new Chart(
                $"convergence-{name}-products",
                $"The true error of the {title} against their work.",
                new Scale("Matrix-vector products"),
                error
            );
            var byTime = new Chart(
                $"convergence-{name}-time",
                $"The true error of the {title} against their time.",
                new Scale("Solve (s)"),
                error
            );
            foreach (string method in methods)
            {
                byWork.Measured(Label(method), Style.Of(method), Curve(method, "matvecs"));
                byTime.Measured(Label(method), Style.Of(method), Curve(method, Sample.Solve));
            }

            report.Open(byWork);
            report.Add(byTime);
        }

        var table = new Table(
            "convergence",
            "Method",
            "Iterations",
            "Products",
            "Mflop",
            "Solve (s)",
            "Proven bound",
            "True error",
            "Rate",
            "Products for a digit",
            "Note"
        );
        foreach (string method in AllMethods)
        {
            Sample runs = Final(method);
            double slope = Slope(Curve(method, "matvecs"));
            table.Add(
                Label(method),
                runs["iterations"],
                runs["matvecs"],
                runs["flops"] / 1e6,
                runs.Seconds,
                runs["error_bound"],
                runs["true_error"],
                Math.Pow(10, slope),
                -1 / slope,
                runs.Remark
            );
        }

        report.Add(table);
        string? least = AllMethods
            .Where(method => Final(method) is { Exists: true, Faltered: false })
            .MinBy(method => Final(method)["matvecs"]);
        if (least is not null)
        {
            report.Finding(
                $"Fewest products: {Label(least)}, with {Final(least)["matvecs"]:N0} where Power takes "
                    + $"{Table.Shown(Final("power")["matvecs"])}."
            );
        }
    }

    private static string Label(string method) =>
        method.Replace(Preconditioned, " with gauss-seidel", StringComparison.Ordinal);

    /// <summary>Digits of error for each product, or NaN where the method is done too soon to tell.</summary>
    private static double Slope(IEnumerable<Point> curve)
    {
        Point[] last = [.. curve.Where(point => point.Y > 0).DistinctBy(point => point.X).TakeLast(3)];
        if (last.Length < 2)
            return double.NaN;
        double slope = Fit.Line([.. last.Select(point => point.X)], [.. last.Select(point => Math.Log10(point.Y))]).B;
        return slope < 0 ? slope : double.NaN;
    }

    private Sample Final(string method) => lab[lab.CheckedSolve(method, lab.Options.Tolerance)];

    private IEnumerable<Point> Curve(string method, string cost) =>
        Tolerances
            .Select(tolerance => lab[lab.CheckedSolve(method, tolerance)])
            .Where(runs => !runs.Faltered)
            .Select(runs => new Point(runs[cost], runs["true_error"]));
}

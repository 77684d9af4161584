using System.Text.Json.Nodes;
using PageRankMpi.Graphs;
using PageRankMpi.Orderings;
using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>
/// The table of Del Corso, Gullì and Romani: fifteen orders of the matrix, under each method that suits their shape.
/// </summary>
internal sealed class Shapes(Lab lab) : IExperiment
{
    private static readonly string[] Orders =
    [
        .. from search in (string[])["T", "TB", "BT"]
        from degree in (string[])["", "O", "Q", "X", "Y"]
        select degree + search,
    ];
    private static readonly string[] Columns = ["Jacobi", "Power", "GS", "RGS", "DN", "DNR", "LB/UB", "LBR/UBR"];

    public IEnumerable<Trial> Trials => [.. Orders.SelectMany(Row).OfType<Trial>(), .. Orders.Select(Spy)];

    public void Describe(Report report)
    {
        report.Section("Orderings");
        report.Text(
            "O and Q sort by links out, falling and rising; X and Y by links in. "
                + "B is a breadth-first search, against the links if it follows T. GS and RGS are Gauss-Seidel, "
                + "forward and reverse. DN solves for the dangling pages last, "
                + "and LB and UB solve block by block; a final R sweeps in reverse."
        );
        report.Text(
            "Seconds, with the reordering left out as in the paper. "
                + "The last column is what reordering adds; T alone moves nothing, and costs only a copy."
        );
        report.Add(Cells("ordering-time", "Set-up", runs => runs.Seconds - runs["seconds.setup"]));
        report.Text("Millions of floating-point operations.");
        report.Add(Cells("ordering-flops", null, runs => runs["flops"] / 1e6));
        foreach (string order in Orders.Where(order => lab[Spy(order)].Exists))
        {
            report.Add(
                Density
                    .Map(lab[Spy(order)].Node("spy")!, lab.Graph.Rows)
                    .Draw($"shape-{order}", $"The matrix in the order {order}: {ShapeOf(order)}.")
            );
        }

        Conclude(report);
    }

    private static string ShapeOf(string order) =>
        order switch
        {
            [.., 'B'] => "block lower triangular",
            [.., 'B', _] => "block upper triangular",
            _ => "full",
        };

    private void Conclude(Report report)
    {
        Sample power = lab[Row("T")[1]!];
        (string Order, string Method, Sample Runs)[] bestOfEach =
        [
            .. from order in Orders
            from cell in Row(order).Zip(Columns)
            where cell.First is not null
            let runs = lab[cell.First]
            where runs is { Exists: true, Faltered: false }
            orderby runs["flops"]
            group (order, cell.Second.Split('/')[order[^1] == 'B' ? 0 : ^1], runs) by order into solves
            select solves.First(),
        ];
        if (!power.Exists || bestOfEach is not [var (best, method, least), ..])
            return;
        var chart = new Chart(
            "ordering",
            "The fewest floating-point operations that each order allows, with the method that takes them.",
            new Scale("") { Names = [.. bestOfEach.Select(solve => $"{solve.Method} on {solve.Order}")] },
            new Scale("Share of Power's flops (%)")
        )
        {
            Sideways = true,
        };
        chart.Bars((null, bestOfEach.Select(solve => 100 * solve.Runs["flops"] / power["flops"])));
        report.Open(chart);
        report.Finding(
            $"Best ordering: {method} on {best} takes {100 * least["flops"] / power["flops"]:F0}% of Power's flops. "
                + Comparison.Of("With the reordering it", least, "Power", power)
        );
    }

    /// <summary>A trial for each column, or null where the shape does not suit it.</summary>
    private Trial?[] Row(string order)
    {
        string? dangling = order == "OT" ? "block --block dn" : null;
        string triangle = order[^1] == 'B' ? "lb" : "ub";
        string? blocks = order.Contains('B') ? $"block --block {triangle}" : null;
        string?[] methods =
        [
            "jacobi",
            "power",
            "gauss-seidel",
            "reverse-gauss-seidel",
            dangling,
            dangling?.Insert(dangling.Length, "r"),
            blocks,
            blocks?.Insert(blocks.Length, "r"),
        ];
        return Array.ConvertAll(methods, method => method is null ? null : lab.Solve($"{method} --order {order}"));
    }

    private Table Cells(string name, string? setUp, Func<Sample, double> value)
    {
        var table = new Table(name, ["Order", "Shape", .. Columns, .. setUp is null ? (string[])[] : [setUp]]);
        foreach (string order in Orders)
        {
            IEnumerable<object?> cells = Row(order).Select(trial => trial is null ? "" : (object)Cell(lab[trial]));
            table.Add([
                order,
                ShapeOf(order),
                .. cells,
                .. setUp is null ? (object[])[] : [lab[Row(order)[2]!]["seconds.setup"]],
            ]);
        }

        return table;

        double Cell(Sample runs) => runs.Faltered ? double.NaN : value(runs);
    }

    private Trial Spy(string order) => new($"spy plot of {order}", () =>
        {
            LinkMatrix links = lab.Graph.InLinks;
            using NativeArray<int> rows = Ordering.Of(lab.Graph.Machine.World, links, Ordering.Parse(order));
            return new JsonObject { ["spy"] = Density.Of(links.Csr, rows) };
        });
}

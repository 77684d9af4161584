using System.Text.Json.Nodes;
using PageRankMpi.Distribution;
using PageRankMpi.Partitioning;
using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>What each partitioner gives each rank to hold, to compute and to send.</summary>
internal sealed class Balance(Lab lab) : IExperiment
{
    /// <summary>Beyond this, a search over single pages takes many minutes.</summary>
    private const long MostLinksToSearch = 10_000_000;

    private static readonly (string Field, string Name, string Title, string Unit, double Factor)[] Loads =
    [
        ("links", "links", "Links", "Links", 1),
        ("rows", "rows", "Rows", "Rows", 1),
        ("step_seconds", "time", "Time", "Power step (µs)", 1e6),
        ("bytes_sent_per_step", "bytes", "Bytes", "Sent in a step (kB)", 1e-3),
    ];

    public IEnumerable<Trial> Trials => Kinds.Select(Of);

    private IEnumerable<PartitionKind> Kinds =>
        lab.Options.Partitioners?.Distinct().Order() ?? Partitioners.All.Where(kind => WhyLeftOut(kind) is null);

    private int Count => lab.Options.Ranks[^1];

    public void Describe(Report report)
    {
        report.Section("Balance");
        report.Text(
            $"The graph in {Count} parts. Each part's Power step is timed alone on one core, "
                + "so no cluster is needed and no rank disturbs another. Bytes are those of the halo "
                + $"exchange; Allgather sends {8L * lab.Graph.Pages * (Count - 1):N0} a step in all. "
                + "An imbalance is the largest part over the mean."
                + string.Concat(lab.Options.Partitioners is null ? Partitioners.All.Select(WhyLeftOut) : [])
        );
        (PartitionKind Kind, Sample Parts)[] done =
        [
            .. Kinds.Select(kind => (kind, parts: lab[Of(kind)])).Where(result => result.parts.Exists),
        ];
        var table = new Table(
            "balance",
            "Partitioner",
            "Link imbalance",
            "Row imbalance",
            "Time imbalance",
            "Slowest step (µs)",
            "Bytes a step",
            "Most from one rank",
            "Messages",
            "Partitioning (s)"
        );
        foreach ((PartitionKind kind, Sample parts) in done)
        {
            double[] sent = parts.PerRank("bytes_sent_per_step");
            table.Add(
                kind.Name(),
                Imbalance(parts, "links"),
                Imbalance(parts, "rows"),
                Imbalance(parts, "step_seconds"),
                1e6 * Slowest(parts),
                sent.Sum(),
                sent.Max(),
                parts.PerRank("messages").Sum(),
                parts["partition_seconds"]
            );
        }

        report.Add(table);
        foreach ((string field, string name, string title, string unit, double factor) in Loads)
        {
            foreach (var family in done.GroupBy(result => Partitioners.IsContiguous(result.Kind) ? "cuts" : "searches"))
            {
                var chart = new Chart(
                    $"balance-{name}-{family.Key}",
                    $"{title} per rank: {(family.Key == "cuts" ? "contiguous cuts" : "partitioners that move pages")}",
                    new Scale("Rank") { Whole = true },
                    new Scale(unit)
                );
                foreach ((int style, (PartitionKind kind, Sample parts)) in family.Index())
                {
                    chart.Measured(
                        kind.Name(),
                        style,
                        parts.PerRank(field).Select((load, rank) => new Point(rank, factor * load))
                    );
                }
                report.Add(chart);
            }
        }

        Pictures(report, done);
        Conclude(report, done);
    }

    private static double Imbalance(Sample parts, string field) =>
        parts.PerRank(field) is var loads && loads.Sum() > 0 ? loads.Max() / loads.Average() : 1;

    private static double Slowest(Sample parts) => parts.PerRank("step_seconds").Max();

    private string? WhyLeftOut(PartitionKind kind) =>
        kind == PartitionKind.Graph && !MetisLibrary.IsInstalled
            ? " METIS is not installed, so the graph partitioner is left out."
        : kind is PartitionKind.Graph or PartitionKind.Hypergraph && lab.Graph.Links > MostLinksToSearch
            ? $" The {kind.Name()} partitioner is slow on so many links, and runs only if --partition names it."
        : null;

    private Trial Of(PartitionKind kind) => lab.PartsOf(kind, Count, spy: true);

    private void Pictures(Report report, (PartitionKind Kind, Sample Parts)[] done)
    {
        report.Text(
            "The matrix with its pages in the order of their parts. A row holds the links into a page, "
                + "and the lines are the cuts between ranks."
        );
        foreach ((PartitionKind kind, Sample parts) in done)
        {
            double[] rows = parts.PerRank("rows");
            HeatMap spy = Density.Map(parts.Node("spy")!, lab.Graph.Rows) with
            {
                Cuts = [.. Enumerable.Range(1, Count - 1).Select(part => rows[..part].Sum())],
            };
            report.Add(spy.Draw($"spy-{kind.Name()}", $"Cuts: {kind.Name()}"));
        }

        report.Text("The bytes that each rank sends each other in a step, on one scale.");
        double[][] traffic = Array.ConvertAll(done, result =>
            result.Parts.Node("per_rank")!.AsArray().SelectMany(Senders).ToArray()
        );
        foreach (((PartitionKind kind, _), double[] bytes) in done.Zip(traffic))
        {
            var map = new HeatMap(bytes, Count, "Sending rank", "Receiving rank", "Bytes a step")
            {
                Most = traffic.Max(cells => cells.Max()),
                Origin = -0.5,
            };
            report.Add(map.Draw($"traffic-{kind.Name()}", $"Traffic: {kind.Name()}"));
        }

        static IEnumerable<double> Senders(JsonNode? rank) => rank!["bytes_from"]!.AsArray().GetValues<double>();
    }

    private void Conclude(Report report, (PartitionKind Kind, Sample Parts)[] done)
    {
        if (Count == 1 || done is not [(PartitionKind.Rows, { } rows), (PartitionKind.Nnz, { } nnz), ..])
            return;
        (PartitionKind quickest, Sample quick) = done.MinBy(result => Slowest(result.Parts));
        (PartitionKind quietest, Sample quiet) = done.MinBy(result =>
            result.Parts.PerRank("bytes_sent_per_step").Sum()
        );
        report.Finding(
            $"Best partition in {Count} parts: {quickest.Name()} for compute, "
                + $"as its slowest rank is {Slowest(rows) / Slowest(quick):F2} times as fast as that of equal "
                + "rows; "
                + $"{quietest.Name()} for volume, at {quiet.PerRank("bytes_sent_per_step").Sum():N0} bytes a step."
        );
        report.Finding(
            $"In {Count} parts the heaviest rank has {Imbalance(rows, "links"):F2} times the mean links "
                + $"with equal rows, and {Imbalance(nnz, "links"):F2} with nnz, "
                + $"whose slowest rank is {Slowest(rows) / Slowest(nnz):F2} times as fast."
        );
    }
}

using System.Text.Json.Nodes;
using OxyPlot;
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

    private static readonly Load Links = new("links", "links", "Links", 1);
    private static readonly Load Time = new("time", "step_seconds", "Power step (µs)", 1e6);
    private static readonly Load Bytes = new("bytes", "bytes_sent_per_step", "Sent in a step (kB)", 1e-3);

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
        Division[] done =
        [
            .. Kinds.Select(kind => new Division(kind, lab[Of(kind)])).Where(division => division.Parts.Exists),
        ];
        report.Add(Figures(done));
        if (done.Length == 0)
            return;
        report.Open(Overview(done));

        Division? naive = Array.Find(done, division => division.Kind == PartitionKind.Rows);
        Division? balanced = Array.Find(done, division => division.Kind == PartitionKind.Nnz);
        Division quietest = done.MinBy(division => division.Volume)!;
        if (naive is not null && balanced is not null && Count > 1)
            Contrast(report, naive, balanced);
        Division?[] telling = lab.Options.Partitioners is null ? [naive, balanced, quietest] : [.. done];
        Pictures(report, [.. telling.OfType<Division>().Distinct()]);
        if (Count == 1 || done.Length == 1)
            return;
        report.Finding(
            Comparison.Fastest(
                $"Best partition for compute, by the slowest of {Count} ranks' steps",
                [.. done.Select(division => (division.Name, division.Parts))]
            )
        );
        report.Finding($"The {quietest.Name} partition sends least, {quietest.Volume:N0} bytes a step.");
    }

    private static Table Figures(Division[] done)
    {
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
            "Partitioning (s)",
            "Margin of the step (%)"
        );
        foreach (Division division in done)
        {
            table.Add(
                division.Name,
                division.Imbalance(Links.Field),
                division.Imbalance("rows"),
                division.Imbalance(Time.Field),
                1e6 * division.Parts.Seconds,
                division.Volume,
                division.Parts.PerRank(Bytes.Field).Max(),
                division.Parts.PerRank("messages").Sum(),
                division.Parts["partition_seconds"],
                100 * division.Parts.Time.Margin
            );
        }

        return table;
    }

    private string? WhyLeftOut(PartitionKind kind) =>
        kind switch
        {
            PartitionKind.Graph when !MetisLibrary.IsInstalled =>
                " METIS is not installed, so the graph partitioner is left out.",
            PartitionKind.Graph or PartitionKind.Hypergraph when lab.Graph.Links > MostLinksToSearch =>
                $" The {kind.Name()} partitioner is slow on so many links, and runs only if --partition names it.",
            _ => null,
        };

    private Trial Of(PartitionKind kind) => lab.PartsOf(kind, Count);

    private Figure Overview(Division[] done)
    {
        var boxes = new BoxPlots([.. done.Select(division => (division.Label, division.Fill))]);
        foreach (Load load in (Load[])[Links, Time, Bytes])
            boxes.Add(load.Unit, done.Select(load.Of));
        return boxes.Draw(
            "balance",
            $"The load, time and bytes of the {Count} ranks under each partitioner. A box holds the middle half of "
                + "the ranks, and its whiskers reach the rest. The dot is the largest rank, for which all others wait."
        );
    }

    /// <summary>Equal rows against equal links, rank by rank.</summary>
    private void Contrast(Report report, Division naive, Division balanced)
    {
        foreach (Load load in (Load[])[Links, Time, Bytes])
        {
            var chart = new Chart(
                $"balance-{load.Name}",
                $"Each rank's {load.Name} with equal rows and with equal links.",
                Scale.EachRank(Count),
                new Scale(load.Unit)
            );
            chart.BarsSideBySide(
                (naive.Label, naive.Fill, load.Of(naive)),
                (balanced.Label, balanced.Fill, load.Of(balanced))
            );
            report.Add(chart);
        }

        report.Finding(
            $"In {Count} parts the heaviest rank has {naive.Imbalance(Links.Field):F2} times the mean links with "
                + $"equal rows, and {balanced.Imbalance(Links.Field):F2} times with equal links (nnz). "
                + $"They send {naive.Volume:N0} and {balanced.Volume:N0} bytes a step."
        );
        report.Finding(
            Comparison.Of("The slowest rank with equal links", balanced.Parts, "that with equal rows", naive.Parts)
        );
    }

    private void Pictures(Report report, Division[] shown)
    {
        report.Section("Cuts and traffic");
        foreach (Division division in shown.Where(division => division.Parts.Node("spy") is not null))
        {
            double[] rows = division.Parts.PerRank("rows");
            HeatMap spy = Density.Map(division.Parts.Node("spy")!, lab.Graph.Rows) with
            {
                Cuts = [.. Enumerable.Range(1, Count - 1).Select(part => rows[..part].Sum())],
            };
            report.Add(
                spy.Draw(
                    $"spy-{division.Name}",
                    $"The matrix under {division.Name}. A row holds the links into a page, and lines divide the ranks."
                )
            );
        }

        foreach (Division division in shown)
        {
            var map = new HeatMap(division.Traffic, Count, "Sending rank", "Receiving rank", "Bytes a step")
            {
                Most = shown.Max(other => other.Traffic.Max()),
                Origin = -0.5,
            };
            report.Add(map.Draw($"traffic-{division.Name}", $"What each rank sends each other under {division.Name}."));
        }
    }

    /// <summary>Something that each rank has more or less of.</summary>
    /// <param name="Factor">Turns the field's unit into the figure's.</param>
    private sealed record Load(string Name, string Field, string Unit, double Factor)
    {
        public double[] Of(Division division) => Array.ConvertAll(division.Parts.PerRank(Field), load => Factor * load);
    }

    /// <summary>A partitioner's parts.</summary>
    private sealed record Division(PartitionKind Kind, Sample Parts)
    {
        public string Name => Kind.Name();

        public string Label => Kind == PartitionKind.Rows ? $"{Name} (naive)" : Name;

        public OxyColor Fill => Kind == PartitionKind.Rows ? Style.Naive : Style.Balanced;

        public double Volume => Parts.PerRank(Bytes.Field).Sum();

        public double[] Traffic => [.. Parts.Node("per_rank")!.AsArray().SelectMany(Senders)];

        public double Imbalance(string field) =>
            Parts.PerRank(field) is var loads && loads.Sum() > 0 ? loads.Max() / loads.Average() : 1;

        private static IEnumerable<double> Senders(JsonNode? rank) =>
            rank!["bytes_from"]!.AsArray().GetValues<double>();
    }
}

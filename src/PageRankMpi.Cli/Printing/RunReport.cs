using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Runtime;
using PageRankMpi.Studies.Reports;

namespace PageRankMpi.Cli.Printing;

/// <summary>One run as a page: its best pages, its scores, how it converged, and each rank's load.</summary>
internal sealed class RunReport
{
    private const int FewestPages = 20;
    private const int MostPoints = 2000;
    private const int BinsPerDecade = 5;
    private const int LowestDecade = -30;
    private const int Decades = 41;

    private readonly Stopwatch _clock = new();
    private readonly List<Point> _course = [];
    private readonly long[] _histogram = new long[BinsPerDecade * Decades];
    private List<RankedPage> _top = [];
    private long _seen;
    private long _stride = 1;

    /// <summary>Starts the clock of the solve.</summary>
    public void Start() => _clock.Start();

    /// <summary>
    /// Keeps an iteration's estimate. A long solve keeps every second one, then every fourth, and so on.
    /// </summary>
    public void Observe(double estimate)
    {
        if (_seen++ % _stride == 0)
            _course.Add(new Point(1000 * _clock.Elapsed.TotalSeconds, estimate));
        if (_course.Count < MostPoints)
            return;
        int place = 0;
        _course.RemoveAll(_ => place++ % 2 == 1);
        _stride *= 2;
    }

    /// <summary>Takes what it needs of the scores. Every rank calls it.</summary>
    public void Take(Graph graph, NativeArray<double> scores, int top)
    {
        _top = ScoreWriter.Top(graph, scores, Math.Max(top, FewestPages));
        foreach (double score in scores.Span)
            _histogram[(int)Math.Clamp(BinsPerDecade * (Math.Log10(score) - LowestDecade), 0, _histogram.Length - 1)]++;
        graph.Machine.World.AllReduce(_histogram, Reduction.Sum);
    }

    public Report Of(RunRecord run, Hardware hardware, string path)
    {
        var report = new Report($"PageRank of {(path == "-" ? "standard input" : Path.GetFileName(path))}");
        report.Introduce(
            $"{Summary.Count(run.Loaded.Graph.Pages, "page")} and "
                + $"{Summary.Count(run.Loaded.Graph.Links, "link")} at α = {run.Options.Alpha}, "
                + $"on {hardware.Processor}."
                + (run.Topics is [var first, ..] ? $" Scores are those of the first topic, {first.Name}." : "")
        );
        if (Summary.Shortfall(run.Result, run.Options) is { } shortfall)
            report.Introduce(shortfall, warning: true);
        report.Section("Run");
        var facts = new Table("run", "Item", "Value");
        foreach (
            (string item, string value) in Summary
                .Facts(run)
                .Concat(run.Loaded.Notes.Concat(run.Result.Notes).Select(note => ("note", Flags.In(note))))
        )
        {
            facts.Add(item, value);
        }
        report.Add(facts);

        report.Section("Top pages");
        var top = new Table("top", "Place", "Score", "Page", "Place proven");
        foreach ((int place, RankedPage page) in _top.Index())
        {
            top.Add(
                place + 1,
                $"{page.Score:0.00000000000000}",
                page.Label,
                Summary.Proof(run.Result.Orders[0], place + 1)
            );
        }
        report.Add(top);

        report.Section("Scores and convergence");
        report.Text(
            "The line is the method's own estimate, which starts afresh for each block that is solved "
                + "alone. Only the last point is proven."
                + (
                    _histogram[0] > 0
                        ? $" Pages that score 0, or under 1e{LowestDecade}, are not drawn: {_histogram[0]:N0}."
                        : ""
                )
        );
        report.Add(Distribution());
        report.Add(Course(run));
        AddLoads(report, run, hardware);
        return report;
    }

    private static void AddLoads(Report report, RunRecord run, Hardware hardware)
    {
        report.Section("Load per process");
        if (hardware.Oversubscribed)
        {
            report.Text(
                "This run is oversubscribed: it has more processes than cores, so its times include waits for a core.",
                warning: true
            );
        }
        var ranks = Scale.EachRank(run.Loads.Length);
        Chart links = new("links", "Links per process", ranks, new Scale("Links"));
        Chart time = new("time", "Time per process", ranks, new Scale("Solve (ms)"));
        links.Bars((null, run.Loads.Select(load => (double)load.Links)));
        time.Bars(
            ("compute", run.Loads.Select(load => 1000 * load.ComputeSeconds)),
            ("exchange and wait", run.Loads.Select(load => 1000 * load.WaitSeconds))
        );
        report.Add(links);
        report.Add(time);
        var table = new Table(
            "ranks",
            "Rank",
            "Rows",
            "Links",
            "Compute (s)",
            "Exchange and wait (s)",
            "Bytes sent a step",
            "Peak memory (MB)"
        );
        foreach ((int rank, RankLoad load) in run.Loads.Index())
        {
            table.Add(
                rank,
                load.Rows,
                load.Links,
                load.ComputeSeconds,
                load.WaitSeconds,
                load.BytesSentPerStep,
                load.PeakMemoryBytes / 1e6
            );
        }
        report.Add(table);
    }

    private Chart Distribution()
    {
        var chart = new Chart(
            "scores",
            "Distribution of the scores",
            new Scale("Score") { Log = true },
            new Scale("Pages in a fifth of a decade") { Log = true }
        );
        chart.Measured(
            null,
            Style.Neutral[0],
            _histogram
                .Select((pages, bin) => new Point(Math.Pow(10, LowestDecade + (bin + 0.5) / BinsPerDecade), pages))
                .Skip(1)
        );
        return chart;
    }

    private Chart Course(RunRecord run)
    {
        double? bound = run.Result.ErrorBound;
        var chart = new Chart(
            "convergence",
            "Convergence",
            new Scale("Time in the solve (ms)"),
            new Scale(bound is null ? "Residual (L1)" : "Error bound (L1)") { Log = true }
        );
        chart.Measured("estimate", Style.Neutral[0], _course);
        chart.Measured(
            bound is null ? "final residual" : "proven",
            Style.Neutral[1],
            [new Point(1000 * run.Result.Seconds, bound ?? run.Result.Residual)]
        );
        return chart;
    }
}

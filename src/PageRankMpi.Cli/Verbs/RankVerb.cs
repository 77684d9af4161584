using System.Diagnostics;
using CommandLine;
using PageRankMpi.Cli.Options;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

[Verb("rank", HelpText = "Compute PageRank, with a proven bound on the error.")]
internal sealed class RankVerb : ParallelVerb
{
    [Value(1, MetaName = "PART...", HelpText = "Further parts of the same graph.")]
    public IEnumerable<string> MoreParts { get; set; } = [];

    [Option(
        "output",
        MetaValue = "FILE",
        HelpText = "Write all scores, best first: .tsv, .csv, .json, .parquet, .npy, or parts in DIR/."
    )]
    public string? Output { get; set; }

    [Option("stats", MetaValue = "FILE", HelpText = "Write the run as JSON.")]
    public string? Stats { get; set; }

    [Option("report", MetaValue = "FILE", HelpText = "Write the run as one HTML page, with figures.")]
    public string? Report { get; set; }

    [Option("scale", MetaValue = "S", Default = "sum", HelpText = "sum (scores add up to 1) or mean (they average 1).")]
    public string Scale { get; set; } = "";

    public TopOption Top { get; set; } = new();

    public AlphaOption Alpha { get; set; } = new();

    public StoppingOptions Stopping { get; set; } = new();

    public SurferOptions Surfer { get; set; } = new();

    public MethodOptions Solver { get; set; } = new();

    public ExchangeOption Exchange { get; set; } = new();

    public ClusterOptions Cluster { get; set; } = new();

    public RecordOptions Record { get; set; } = new();

    public override string Example =>
        "mpiexec -n 4 pagerank rank web.edges.gz --method arnoldi --partition nnz --output scores.tsv";

    protected override string[] GraphPaths => [Graph, .. MoreParts];

    protected override int Execute(ICommunicator world, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        RunReport? report = Report is null ? null : new RunReport();
        RankOptions options = RankOptions(terminal, report);
        using RecordingCommunicator? recorder = Record.Start(world);
        world = recorder ?? world;
        options = recorder is null ? options : options with { Overlap = recorder.Hosts.Count > 1 };
        int top = Top.Count;
        string? savedPartition = Cluster.SavedPartition(world);
        ReadOptions reading = Cluster.ApplyTo(ReadOptions(), options, world.Size, savedPartition is not null);
        Outputs? files = null;
        world.OnRoot(() => files = CheckedOutputs(savedPartition));
        ScoreOutput? scores = ScoresTo(Output, world, terminal, severalColumns: Surfer.TopicFile is not null);

        using Team team = NewTeam(world);
        using ProfiledCommunicator? profiler = Cluster.Profile ? new ProfiledCommunicator(world) : null;
        using LoadedGraph loaded = Load(new Machine(profiler ?? world, team), reading, terminal, savedPartition);
        report?.Start();
        var lost = LostTime.SoFar();
        recorder?.Enter(Phase.Solve);
        using RankResult result = profiler?.Profile(() => Solve(loaded.Graph, options)) ?? Solve(loaded.Graph, options);

        recorder?.Enter(Phase.Write);
        lost = LostTime.Since(lost);
        double solved = clock.Elapsed.TotalSeconds;
        Graph home = Migration.SendHome(loaded.Graph, result.Columns.Select(column => column.Scores));
        string tables = Deliver(home, result, scores, top, report);
        RecordOptions.Save(recorder, files?.Record);
        string partition = savedPartition is null ? (loaded.MovedBy ?? reading.Partition).Name() : "file";
        RunRecord run = new RunRecord(loaded, options, partition, result)
        {
            Topics = Surfer.TopicFile is null ? [] : result.Columns,
            Lost = lost,
        };
        run = run.Gathered(writeSeconds: clock.Elapsed.TotalSeconds - solved, clock.Elapsed.TotalSeconds);
        Hardware? hardware = (Stats ?? Report) is null ? null : Hardware.Of(world);
        world.OnRoot(() =>
        {
            files!.Stats?.Write(StatsFile.Of(run, hardware!));
            files.Report?.Write(report!.Of(run, hardware!, Graph).Html());
        });

        terminal.Note(Summary.Of(run));
        terminal.Result(tables);
        if (Summary.Shortfall(result, options) is not { } shortfall)
            return ExitCode.Done;
        terminal.Error(shortfall);
        return ExitCode.NotConverged;
    }

    private RankOptions RankOptions(Terminal terminal, RunReport? report)
    {
        if (Scale is not ("sum" or "mean"))
            throw Choices.Unknown("--scale", Scale, ["sum", "mean"]);

        string measure = Alpha.Value < 1 ? "error bound" : "residual";
        var options = new RankOptions
        {
            Alpha = Alpha.Value,
            Tolerance = Stopping.Tolerance,
            MaxIterations = Stopping.MaxIterations,
            Exchange = Exchange.Kind,
            Progress = (iteration, error) =>
            {
                report?.Observe(error);
                if (terminal.WantsProgress)
                    terminal.Progress($"iteration {iteration:N0}, {measure} {error:0.0e+0}");
            },
        };
        options = Surfer.ApplyTo(options);
        options = Solver.ApplyTo(options);
        options = Cluster.ApplyTo(options, warning => terminal.Note($"warning: {warning}"));
        if (Surfer.TopicFile is null)
            options.Validate();
        else
            options.ValidateForTopics();
        return options;
    }

    /// <summary>The files to write, once they are known to be writable and none of the inputs.</summary>
    private Outputs CheckedOutputs(string? savedPartition)
    {
        if (Surfer.DanglingFile is { } dangling && !Path.Exists(dangling))
            throw Choices.Unknown("--dangling", dangling, [.. Choices.Names<DanglingModel>(), "or a file"]);
        OutputFile.RequireDistinct(
            [Output, Stats, Report, Record.File],
            [.. GraphFiles, Surfer.Personalize, Surfer.TopicFile, Surfer.DanglingFile, savedPartition]
        );
        return new Outputs(OutputFile.Optional(Stats), OutputFile.Optional(Report), OutputFile.Optional(Record.File));
    }

    private RankResult Solve(Graph graph, RankOptions options)
    {
        graph.GiveAway();
        if (Surfer.TopicFile is { } file)
            return Ranker.RankTopics(graph, TopicSet.Read(graph, file), options);
        Signals.Deferred = options.Checkpoint is not null;
        RankResult result = Ranker.Rank(graph, options);
        Signals.Deferred = false;
        return result;
    }

    /// <summary>
    /// Writes the scores. Returns the tables to print, which stay out of the way of scores on standard output.
    /// </summary>
    private string Deliver(Graph graph, RankResult result, ScoreOutput? output, int top, RunReport? report)
    {
        NativeArray<double>[] columns = [.. result.Columns.Select(column => column.Scores)];
        foreach (NativeArray<double> column in Scale == "mean" ? columns : [])
        {
            foreach (ref double score in column.Span)
                score *= graph.Pages;
        }

        // The sorted scores and the names take the room of the links.
        graph.Transitions.Dispose();
        report?.Take(graph, result.Scores, top);
        string[] names = [.. result.Columns.Select(column => column.Name)];
        if (Surfer.TopicFile is null)
            output?.Write(graph, result.Scores);
        else
            output?.Write(graph, result.Scores, names, columns);
        return top == 0 || Output is "-" or "/dev/stdout" ? "" : string.Join('\n', result.Columns.Select(TableOf));

        string TableOf(ScoreVector column)
        {
            string table = Summary.Table(ScoreWriter.Top(graph, column.Scores, top));
            if (Surfer.TopicFile is null)
                return table;
            return $"{Printable.Of(column.Name)} (error bound {Summary.Bound(column.ErrorBound!.Value)})\n{table}";
        }
    }

    private sealed record Outputs(OutputFile? Stats, OutputFile? Report, OutputFile? Record);
}

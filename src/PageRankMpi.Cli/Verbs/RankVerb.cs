using System.Diagnostics;
using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Orderings;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;
using PageRankMpi.Solvers;

namespace PageRankMpi.Cli.Verbs;

[Verb("rank", HelpText = "Compute PageRank, with a proven bound on the error.")]
internal sealed class RankVerb : ParallelVerb
{
    [Option(
        "output",
        MetaValue = "FILE",
        HelpText = "Write all scores, best first: .tsv, .csv, .json, .parquet or .npy."
    )]
    public string? Output { get; set; }

    [Option("stats", MetaValue = "FILE", HelpText = "Write the run as JSON.")]
    public string? Stats { get; set; }

    [Option("report", MetaValue = "FILE", HelpText = "Write the run as one HTML page, with figures.")]
    public string? Report { get; set; }

    [Option("top", MetaValue = "K", Default = "10", HelpText = "Rows to print.")]
    public string? Top { get; set; }

    [Option("alpha", MetaValue = "A", Default = "0.85", HelpText = "Damping factor, from 0 to 1.")]
    public string? Alpha { get; set; }

    [Option("tol", MetaValue = "T", Default = "1e-10", HelpText = "Limit on the L1 error bound.")]
    public string? Tolerance { get; set; }

    [Option("seed", MetaValue = "PAGE", HelpText = "Teleport to this page. May be repeated.")]
    public IEnumerable<string> Seeds { get; set; } = [];

    [Option("personalize", MetaValue = "FILE", HelpText = "Teleport by the 'page weight' lines of a file.")]
    public string? Personalize { get; set; }

    [Option(
        "topics",
        MetaValue = "FILE",
        HelpText = "Many personalizations at once, from 'topic page [weight]' lines."
    )]
    public string? TopicFile { get; set; }

    [Option("model", MetaValue = "M", Default = "pagerank", HelpText = "pagerank, or wpr for Weighted PageRank.")]
    public string Model { get; set; } = "";

    [Option("scale", MetaValue = "S", Default = "sum", HelpText = "sum (scores add up to 1) or mean (they average 1).")]
    public string Scale { get; set; } = "";

    [Option(
        "dangling",
        MetaValue = "D",
        Default = "teleport",
        HelpText = "teleport, uniform, self, remove, or a file of weights."
    )]
    public string Dangling { get; set; } = "";

    [Option("start", MetaValue = "FILE", HelpText = "Start from earlier scores.")]
    public string? Start { get; set; }

    [Option("until-top", MetaValue = "K", HelpText = "Stop as soon as the order of the top K is certified.")]
    public string? UntilTop { get; set; }

    [Option("method", MetaValue = "M", Default = "auto", HelpText = "{method}.")]
    public string Method { get; set; } = "";

    [Option(
        "restart",
        MetaValue = "M",
        HelpText = "Krylov dimension; 0 never restarts. Default: 9 in arnoldi, 20 in gmres."
    )]
    public string? Restart { get; set; }

    [Option("shadow", MetaValue = "S", HelpText = "The s of idr. Default: 4.")]
    public string? Shadow { get; set; }

    [Option(
        "preconditioner",
        MetaValue = "P",
        HelpText = "Of a linear Krylov method: none, jacobi or gauss-seidel. Default: none."
    )]
    public string? Preconditioner { get; set; }

    [Option("omega", MetaValue = "W", HelpText = "The relaxation factor of sor. Default: 1.05.")]
    public string? Omega { get; set; }

    [Option(
        "block",
        MetaValue = "B",
        HelpText = "The variant of block: scc, dn, dnr, lb, lbr, ub or ubr. Default: scc."
    )]
    public string? Block { get; set; }

    [Option(
        "order",
        MetaValue = "O",
        HelpText = "Any of out-down, out-up, in-down, in-up, bfs, transpose, rcm and scc, joined by commas, or O, Q, "
            + "X, Y, B and T for the first six, as in QTB."
    )]
    public string? Order { get; set; }

    [Option("lump", HelpText = "Solve only for the pages with links both in and out.")]
    public bool Lump { get; set; }

    [Option("iterations", MetaValue = "N", HelpText = "Take exactly N steps from the uniform vector.")]
    public string? Iterations { get; set; }

    [Option(
        "max-iterations",
        MetaValue = "N",
        HelpText = "Stop there, write the result and exit with 3. Default: 10,000 or more."
    )]
    public string? MaxIterations { get; set; }

    [Option(
        "partition",
        MetaValue = "P",
        Default = "auto",
        HelpText = "{partition}, or a file saved by the partition verb."
    )]
    public string Partition { get; set; } = "";

    [Option(
        "layout",
        MetaValue = "L",
        Default = "rows",
        HelpText = "How the matrix is divided: rows, columns or grid."
    )]
    public string Layout { get; set; } = "";

    [Option(
        "exchange",
        MetaValue = "E",
        Default = "auto",
        HelpText = "allgather, halo (only what a rank reads) or ring."
    )]
    public string Exchange { get; set; } = "";

    [Option(
        "checkpoint",
        MetaValue = "DIR",
        HelpText = "Save progress there, at intervals and on SIGTERM, and resume from it."
    )]
    public string? Checkpoint { get; set; }

    [Option(
        "checkpoint-every",
        MetaValue = "S",
        HelpText = "Seconds between saves. Default: about 1, doubling up to 300."
    )]
    public string? CheckpointSeconds { get; set; }

    [Option(
        "memory",
        MetaValue = "MB",
        HelpText = "The most that a rank may need. Default: its share of what is free."
    )]
    public string? Memory { get; set; }

    [Option("profile", HelpText = "Time moving data apart from waiting for slower ranks.")]
    public bool Profile { get; set; }

    [Option("simd", MetaValue = "S", Default = "auto", HelpText = "avx512, avx2 or portable.")]
    public string Simd { get; set; } = "";

    public override string Example =>
        "mpiexec -n 4 pagerank rank web.edges.gz --method arnoldi --partition nnz --output scores.tsv";

    /// <summary>Told by the word alone, so that all ranks agree whatever files their hosts have.</summary>
    private bool DanglingIsFile => Dangling is not ("teleport" or "uniform" or "self" or "remove");

    protected override int Execute(ICommunicator world, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        RunReport? report = Report is null ? null : new RunReport();
        RankOptions options = RankOptions(terminal, report);
        options.Validate();
        int top = Integer("--top", Top, 0)!.Value;
        bool saved = !Choices.Names<PartitionKind>().Contains(Partition) && world.Broadcast(File.Exists(Partition));
        PartitionKind partition =
            !saved && Choices.Parse<PartitionKind>("--partition", Partition) is not PartitionKind.Auto and var chosen
                ? chosen
                : PartitionKind.Cost;
        ReadOptions reading = ReadOptions() with
        {
            Partition = partition,
            Layout = options.Layout,
            RowCost = Methods.Named(Method).RowCost,
            Budget = options.Budget() with { Limit = 1e6 * Integer("--memory", Memory, 1) },
        };

        OutputFile? output = null;
        OutputFile? stats = null;
        OutputFile? page = null;
        world.OnRoot(() =>
        {
            if (DanglingIsFile && !Path.Exists(Dangling))
                throw Choices.Unknown("--dangling", Dangling, [.. Choices.Names<DanglingModel>(), "or a file"]);
            OutputFile.RequireDistinct(
                [Output, Stats, Report],
                [Graph, Vertices, Personalize, TopicFile, DanglingIsFile ? Dangling : null, saved ? Partition : null]
            );
            output = OutputFile.Optional(Output);
            stats = OutputFile.Optional(Stats);
            page = OutputFile.Optional(Report);
        });

        using Team team = NewTeam(world);
        using ProfiledCommunicator? profiler = Profile ? new ProfiledCommunicator(world) : null;
        using LoadedGraph loaded = Load(
            new Machine(profiler ?? world, team),
            reading,
            terminal,
            saved ? Partition : null
        );
        report?.Start();
        (List<RankedTopic> topics, RankResult result) = profiler?.Profile(() => Solve(loaded.Graph, options))
            ?? Solve(loaded.Graph, options);

        double solved = clock.Elapsed.TotalSeconds;
        string tables = Deliver(loaded.Graph, result, topics, output, top, report);
        RunRecord run = new RunRecord(loaded, options, saved ? "file" : partition.Name(), result)
        {
            Topics = topics,
        }.Gathered(clock.Elapsed.TotalSeconds - solved, clock.Elapsed.TotalSeconds);
        Hardware? hardware = (Stats ?? Report) is null ? null : Hardware.Of(world);
        world.OnRoot(() =>
        {
            stats?.Write(StatsFile.Of(run, hardware!));
            page?.Write(report!.Of(run, hardware!, Graph).Html());
        });

        terminal.Note(Summary.Of(run));
        terminal.Result(tables);
        if (Summary.Shortfall(result, options) is not { } shortfall)
            return ExitCode.Done;
        terminal.Error(shortfall);
        return ExitCode.NotConverged;
    }

    private (List<RankedTopic> Topics, RankResult Result) Solve(Graph graph, RankOptions options)
    {
        Signals.Deferred = Checkpoint is not null;
        (List<RankedTopic>, RankResult) solved = TopicFile is null
            ? ([], Ranker.Rank(graph, options))
            : Topics.Rank(graph, TopicFile, options);
        Signals.Deferred = false;
        return solved;
    }

    /// <summary>
    /// Writes the scores and frees them. Returns the tables to print, which stay out of the way of scores on standard
    /// output.
    /// </summary>
    private string Deliver(
        Graph graph,
        RankResult result,
        List<RankedTopic> topics,
        OutputFile? output,
        int top,
        RunReport? report
    )
    {
        using var arena = new Arena();
        NativeArray<double>[] columns =
            topics.Count == 0 ? [arena.Own(result.Scores)] : [.. topics.Select(topic => arena.Own(topic.Scores))];
        foreach (NativeArray<double> column in Scale == "mean" ? columns : [])
        {
            foreach (ref double score in column.Span)
                score *= graph.Pages;
        }

        report?.Take(graph, columns[0], top);
        if (Output is not null && topics.Count == 0)
        {
            ScoreWriter.Write(graph, columns[0], FileNames.Extension(Output), output);
        }
        else if (Output is not null)
        {
            ScoreWriter.WriteColumns(
                graph,
                columns[0],
                [.. topics.Select(topic => topic.Name)],
                columns,
                FileNames.Extension(Output),
                output
            );
        }
        return top == 0 || Output is "-" or "/dev/stdout"
            ? ""
            : string.Join(
                '\n',
                columns.Select(
                    (column, i) =>
                        (
                            topics.Count == 0
                                ? ""
                                : $"{Printable.Of(topics[i].Name)} (error bound "
                                    + $"{Summary.Bound(topics[i].ErrorBound)})\n"
                        ) + Summary.Table(ScoreWriter.Top(graph, column, top))
                )
            );
    }

    private RankOptions RankOptions(Terminal terminal, RunReport? report)
    {
        if (Profile && Checkpoint is not null)
            throw new InputException("found both --profile and --checkpoint, expected at most one of them");
        if (Personalize is not null && Seeds.Any())
            throw new InputException("found both --seed and --personalize, expected at most one of them");
        if (Scale is not ("sum" or "mean"))
            throw Choices.Unknown("--scale", Scale, ["sum", "mean"]);
        ScoreWriter.RequireColumns(TopicFile is null ? null : Output);
        double? seconds = Number("--checkpoint-every", CheckpointSeconds);
        if (seconds is not null && (Checkpoint is null || !(seconds >= 0)))
        {
            throw new InputException(
                $"--checkpoint-every: found {seconds}, expected 0 or more seconds, together with --checkpoint"
            );
        }
        double alpha = Number("--alpha", Alpha)!.Value;
        return new RankOptions
        {
            Alpha = alpha,
            Tolerance = Number("--tol", Tolerance)!.Value,
            Method = Methods.Named(Method).Name,
            Settings = new MethodSettings
            {
                Restart = Integer("--restart", Restart, 0),
                Shadow = Integer("--shadow", Shadow, 1),
                Preconditioner = Preconditioner is null
                    ? null
                    : Choices.Parse<PreconditionerKind>("--preconditioner", Preconditioner),
                Omega = Number("--omega", Omega),
                Block = Block is null ? null : Choices.Parse<BlockVariant>("--block", Block),
            },
            Order = Order is null ? null : Ordering.Parse(Order),
            Lump = Lump,
            Model = Choices.Parse<Model>("--model", Model),
            Dangling = DanglingIsFile ? default : Choices.Parse<DanglingModel>("--dangling", Dangling),
            DanglingWeights = DanglingIsFile ? new PageWeights(Dangling, []) : null,
            Start = Start is null ? null : new PageWeights(Start, []),
            UntilTop = Integer("--until-top", UntilTop, 1),
            Iterations = Integer("--iterations", Iterations, 0),
            MaxIterations = Integer("--max-iterations", MaxIterations, 1),
            Teleport = Personalize is not null || Seeds.Any() ? new PageWeights(Personalize, [.. Seeds]) : null,
            Exchange = Choices.Parse<ExchangeKind>("--exchange", Exchange),
            Layout = Choices.Parse<Layout>("--layout", Layout),
            Checkpoint = Checkpoint is null ? null : new CheckpointOptions(Checkpoint, seconds, Signals.Stop),
            Simd = Choices.Parse<SimdLevel>("--simd", Simd),
            Progress = (iteration, bound) =>
            {
                report?.Observe(bound);
                if (terminal.WantsProgress)
                {
                    terminal.Progress(
                        $"iteration {iteration:N0}, {(alpha < 1 ? "error bound" : "residual")} {bound:0.0e+0}"
                    );
                }
            },
        };
    }
}

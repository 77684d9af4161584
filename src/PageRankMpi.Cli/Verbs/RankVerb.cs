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
internal sealed class RankVerb : GraphVerb
{
    [Option("output", MetaValue = "FILE", HelpText = "Write all scores, best first: .tsv, .csv, .json, .parquet or .npy.")]
    public string? Output { get; set; }

    [Option("stats", MetaValue = "FILE", HelpText = "Write the run as JSON.")]
    public string? Stats { get; set; }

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

    [Option("topics", MetaValue = "FILE", HelpText = "Many personalizations at once, from 'topic page [weight]' lines: one output column each.")]
    public string? TopicFile { get; set; }

    [Option("model", MetaValue = "M", Default = "pagerank", HelpText = "pagerank, or wpr for Xing and Ghorbani's Weighted PageRank.")]
    public string Model { get; set; } = "";

    [Option("scale", MetaValue = "S", Default = "sum", HelpText = "sum (the scores add up to 1) or mean (they average 1). The bound is always for the first.")]
    public string Scale { get; set; } = "";

    [Option("dangling", MetaValue = "D", Default = "teleport", HelpText = "Where pages with no links lead: teleport, uniform, self, remove, or a 'page weight' file.")]
    public string Dangling { get; set; } = "";

    [Option("start", MetaValue = "FILE", HelpText = "Start from earlier scores.")]
    public string? Start { get; set; }

    [Option("until-top", MetaValue = "K", HelpText = "Stop as soon as the order of the top K is certified.")]
    public string? UntilTop { get; set; }

    [Option("method", MetaValue = "M", Default = "auto", HelpText = "{methods}.")]
    public string Method { get; set; } = "";

    [Option("restart", MetaValue = "M", HelpText = "Krylov dimension of arnoldi (default 9) or gmres (20); 0 never restarts.")]
    public string? Restart { get; set; }

    [Option("shadow", MetaValue = "S", HelpText = "The s of idr. Default: 4.")]
    public string? Shadow { get; set; }

    [Option("preconditioner", MetaValue = "P", HelpText = "For idr, bicg, bicgstab and gmres: none (default), jacobi or gauss-seidel.")]
    public string? Preconditioner { get; set; }

    [Option("omega", MetaValue = "W", HelpText = "The relaxation factor of sor. Default: 1.05.")]
    public string? Omega { get; set; }

    [Option("block", MetaValue = "B", HelpText = "The variant of block: scc (default), dn, dnr, lb, lbr, ub or ubr.")]
    public string? Block { get; set; }

    [Option("order", MetaValue = "O", HelpText = "Permutations joined by commas (out-down, out-up, in-down, in-up, bfs, transpose, rcm, scc), or letters for the first six (O, Q, X, Y, B, T), as in QTB.")]
    public string? Order { get; set; }

    [Option("lump", HelpText = "Solve only for the pages with links both in and out; the rest follow.")]
    public bool Lump { get; set; }

    [Option("iterations", MetaValue = "N", HelpText = "Take exactly N steps from the uniform vector.")]
    public string? Iterations { get; set; }

    [Option("max-iterations", MetaValue = "N", HelpText = "Stop there, write the result and exit with 3.")]
    public string? MaxIterations { get; set; }

    [Option("partition", MetaValue = "P", Default = "auto", HelpText = "{partitioners}, or a file saved by the partition verb.")]
    public string Partition { get; set; } = "";

    [Option("layout", MetaValue = "L", Default = "rows", HelpText = "How the matrix is divided: rows, columns or grid.")]
    public string Layout { get; set; } = "";

    [Option("exchange", MetaValue = "E", Default = "auto", HelpText = "allgather (the whole vector), halo (only what a rank reads) or ring.")]
    public string Exchange { get; set; } = "";

    [Option("threads", MetaValue = "N", HelpText = "Threads in each rank. Default: its fair share of the host's cores.")]
    public string? Threads { get; set; }

    [Option("checkpoint", MetaValue = "DIR", HelpText = "Save progress there, at intervals and on SIGTERM, and resume from it.")]
    public string? Checkpoint { get; set; }

    [Option("checkpoint-every", MetaValue = "S", HelpText = "Seconds between saves. Default: about 1, doubling up to 300.")]
    public string? CheckpointSeconds { get; set; }

    [Option("memory", MetaValue = "MB", HelpText = "Refuse a job that needs more than this in a rank. Default: its share of what is free.")]
    public string? Memory { get; set; }

    [Option("simd", MetaValue = "S", Default = "auto", HelpText = "avx512, avx2 or portable.")]
    public string Simd { get; set; } = "";

    public override string Example => "mpiexec -n 4 pagerank rank web.edges.gz --method arnoldi --partition nnz --output scores.tsv";

    /// <summary>Told by the word alone, so that all ranks agree whatever files their hosts have.</summary>
    private bool DanglingIsFile => Dangling is not ("teleport" or "uniform" or "self" or "remove");

    protected override int Execute(ICommunicator world, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        RankOptions options = RankOptions(terminal);
        options.Validate();
        int top = Integer("--top", Top, 0)!.Value;
        bool saved = !Enum.GetValues<PartitionKind>().Any(kind => kind.Name() == Partition) && world.Broadcast(File.Exists(Partition));
        PartitionKind partition = !saved && Choices.Parse<PartitionKind>("--partition", Partition) is not PartitionKind.Auto and var chosen ? chosen : PartitionKind.Cost;
        ReadOptions reading = ReadOptions() with
        {
            Partition = partition,
            Layout = options.Layout,
            RowCost = Methods.Named(Method).RowCost,
            Budget = options.Budget() with { Limit = 1e6 * Integer("--memory", Memory, 1) },
        };

        OutputFile? output = null, stats = null;
        world.OnRoot(() =>
        {
            if (DanglingIsFile && !Path.Exists(Dangling))
                throw Choices.Unknown("--dangling", Dangling, [.. Enum.GetValues<DanglingModel>().Select(model => model.Name()), "or a file"]);
            OutputFile.RequireDistinct([Output, Stats], [Graph, Vertices, Personalize, TopicFile, DanglingIsFile ? Dangling : null, saved ? Partition : null]);
            (output, stats) = (Output is null ? null : new OutputFile(Output), Stats is null ? null : new OutputFile(Stats));
        });

        using var team = new Team(Integer("--threads", Threads, 1, 1024) ?? Machine.FairThreads(world));
        using LoadedGraph loaded = Load(new Machine(world, team), reading, terminal, saved ? Partition : null);
        Signals.Deferred = Checkpoint is not null;
        (List<RankedTopic> topics, RankResult result) = TopicFile is null ? ([], Ranker.Rank(loaded.Graph, options)) : Topics.Rank(loaded.Graph, TopicFile, options);
        Signals.Deferred = false;

        double solved = clock.Elapsed.TotalSeconds;
        string tables = Deliver(loaded.Graph, result, topics, output, top);
        RunRecord run = new RunRecord(loaded, options, saved ? "file" : partition.Name(), result) { Topics = topics }.Gathered(clock.Elapsed.TotalSeconds - solved, clock.Elapsed.TotalSeconds);
        world.OnRoot(() => stats?.Write(stream => StatsFile.Write(stream, run)));

        terminal.Note(Summary.Of(run));
        terminal.Result(tables);
        if (Summary.Shortfall(result, options) is not { } shortfall)
            return ExitCode.Done;
        terminal.Error(shortfall);
        return ExitCode.NotConverged;
    }

    /// <summary>Writes the scores and frees them. Returns the tables to print, which stay out of the way of scores on standard output.</summary>
    private string Deliver(Graph graph, RankResult result, List<RankedTopic> topics, OutputFile? output, int top)
    {
        using var arena = new Arena();
        NativeArray<double>[] columns = topics.Count == 0 ? [arena.Own(result.Scores)] : [.. topics.Select(topic => arena.Own(topic.Scores))];
        foreach (NativeArray<double> column in Scale == "mean" ? columns : [])
        {
            foreach (ref double score in column.Span)
                score *= graph.Pages;
        }

        if (Output is not null && topics.Count == 0)
            ScoreWriter.Write(graph, columns[0], FileNames.Extension(Output), output);
        else if (Output is not null)
            ScoreWriter.WriteColumns(graph, columns[0], [.. topics.Select(topic => topic.Name)], columns, FileNames.Extension(Output), output);
        return top == 0 || Output is "-" or "/dev/stdout" ? "" : string.Join('\n', columns.Select((column, i) =>
            (topics.Count == 0 ? "" : $"{Printable.Of(topics[i].Name)} (error bound {Summary.Bound(topics[i].ErrorBound)})\n") + Summary.Table(ScoreWriter.Top(graph, column, top))));
    }

    private RankOptions RankOptions(Terminal terminal)
    {
        if (Personalize is not null && Seeds.Any())
            throw new InputException("found both --seed and --personalize, expected at most one of them");
        if (Scale is not ("sum" or "mean"))
            throw Choices.Unknown("--scale", Scale, ["sum", "mean"]);
        ScoreWriter.RequireColumns(TopicFile is null ? null : Output);
        double? seconds = Number("--checkpoint-every", CheckpointSeconds);
        if (seconds is not null && (Checkpoint is null || !(seconds >= 0)))
            throw new InputException($"--checkpoint-every: found {seconds}, expected 0 or more seconds, together with --checkpoint");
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
                Preconditioner = Preconditioner is null ? null : Choices.Parse<PreconditionerKind>("--preconditioner", Preconditioner),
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
                if (terminal.WantsProgress)
                    terminal.Progress($"iteration {iteration:N0}, {(alpha < 1 ? "error bound" : "residual")} {bound:0.0e+0}");
            },
        };
    }
}

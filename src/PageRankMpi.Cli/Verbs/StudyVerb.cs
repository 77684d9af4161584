using System.Diagnostics;
using CommandLine;
using PageRankMpi.Cli.Options;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Runtime;
using PageRankMpi.Solvers;
using PageRankMpi.Studies;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Cli.Verbs;

[Verb("study", HelpText = "Run experiments, and write a report with its figures and data.")]
internal sealed class StudyVerb : ReadingVerb
{
    private const int SecondsBetweenLogLines = 15;
    private const int UsualRepeats = 3;
    private const int UsualBudgetSeconds = 60;

    [Value(
        0,
        MetaName = "KIND",
        Required = true,
        HelpText = "speedup, balance, convergence, alpha, restart, ordering, replay or all."
    )]
    public string Kind { get; set; } = "";

    [Value(1, MetaName = "GRAPH", HelpText = "A graph file. Default: a generated web graph.")]
    public string? Graph { get; set; }

    [Option(
        "output",
        MetaValue = "DIR",
        Required = true,
        HelpText = "Gets report.html, figures and CSV files. If it holds this study, the study goes on."
    )]
    public string Output { get; set; } = "";

    [Option(
        "ranks",
        MetaValue = "LIST",
        Default = "1,2,4,...,25",
        HelpText = "Numbers of processes; balance takes the last."
    )]
    public string Ranks { get; set; } = "";

    [Option("repeats", MetaValue = "N", HelpText = "Runs for each median. Default: 3, and more within --budget.")]
    public string? Repeats { get; set; }

    [Option(
        "budget",
        MetaValue = "S",
        HelpText = "Seconds for more runs, until each time is within 5%. Default: 60, or with --repeats, 0."
    )]
    public string? Budget { get; set; }

    [Option("again", HelpText = "Set aside what the folder holds of this study, and measure afresh.")]
    public bool Again { get; set; }

    [Option(
        "method",
        MetaValue = "LIST",
        HelpText = "For speedup and replay, methods joined by commas. Default: auto,power,arnoldi; for replay, all."
    )]
    public string? MethodList { get; set; }

    [Option(
        "partition",
        MetaValue = "LIST",
        HelpText = "For balance, any of {partition}, joined by commas. Default: all, "
            + "but over 10 million links not graph or hypergraph."
    )]
    public string? Partitioners { get; set; }

    [Option(
        "hostfile",
        MetaValue = "FILE",
        HelpText = "The hosts to launch on. Default: this one, or in a Slurm job, the job's."
    )]
    public string? Hostfile { get; set; }

    [Option(
        "mpiexec",
        MetaValue = "CMD",
        HelpText = "The launcher, with any flags. Default: mpiexec, or in a Slurm job, srun."
    )]
    public string? Mpiexec { get; set; }

    public ModelledClusterOptions Cluster { get; set; } = new();

    [Option(
        "pages",
        MetaValue = "N",
        Default = "200000",
        HelpText = "Of the generated graph, and of each process in weak scaling."
    )]
    public string? Pages { get; set; }

    [Option("timeout", MetaValue = "S", Default = "3600", HelpText = "Seconds that one run may take.")]
    public string? Timeout { get; set; }

    public AlphaOption Alpha { get; set; } = new();

    public ToleranceOption Accuracy { get; set; } = new();

    public ExchangeOption Exchange { get; set; } = new();

    public override string Example =>
        "pagerank study speedup web.prg --ranks 1,2,4,...,25 --hostfile hosts --output results";

    protected override int Execute(ICommunicator world, Terminal terminal)
    {
        if (world.Size > 1)
        {
            throw new InputException(
                $"found {world.Size} processes, expected one: study launches mpiexec itself, for each of --ranks"
            );
        }
        ReadOptions reading = ReadOptions();
        StudyOptions options = Options(reading);
        OutputFile.RequireDistinct(WorkFolder.GraphPaths(Output), [Graph]);

        using var team = new Team(1);
        var machine = new Machine(world, team);
        using LoadedGraph loaded = Graph is null
            ? GraphLoader.From(machine, Generator.Create(GeneratorKind.Web, options.WeakPages, 1))
            : GraphLoader.Load(machine, Graph, reading);
        terminal.Note(Summary.Reading(loaded, Graph ?? "a web graph"));
        if (!Figure.HasFont)
        {
            terminal.Note(
                "note: there is no font here, so the PNG and PDF files will have no text (Debian: "
                    + "apt install fonts-dejavu-core)"
            );
        }

        using CancellationTokenRegistration farewell = Signals.Stop.Register(() =>
            terminal.Note(
                Again ? "stopped; without --again, the same command resumes" : "stopped; the same command resumes"
            )
        );
        var sinceLine = Stopwatch.StartNew();
        StudyResult result = Study.Run(
            loaded.Graph,
            Graph is null ? "a generated web graph" : Path.GetFileName(Graph),
            options,
            Show
        );
        terminal.Result(string.Concat(result.Findings.Select(finding => finding + "\n")));
        terminal.Note($"wrote {result.Page}");
        if (result.Failures is not [Entry first, ..])
            return ExitCode.Done;
        terminal.Error(
            $"{Summary.Count(result.Failures.Count, "run")} failed, and the report has the rest. "
                + $"The first: {Printable.Of($"{first.Trial}: {first.Failure}")}"
        );
        return ExitCode.Failure;

        // A terminal gets one line that changes, and a log gets a line now and then.
        void Show(StudyProgress progress)
        {
            string line =
                $"run {progress.Done + 1} of {progress.Total}"
                + (progress.Left is { } left ? $", about {(int)left.TotalMinutes}:{left.Seconds:00} left" : "");
            if (terminal.WantsProgress)
            {
                terminal.Progress(line);
                sinceLine.Restart();
            }
            else if (sinceLine.Elapsed.TotalSeconds >= SecondsBetweenLogLines)
            {
                terminal.Note(line);
                sinceLine.Restart();
            }
        }
    }

    private TimeSpan BudgetForMoreRuns() =>
        Number("--budget", Budget) switch
        {
            null => TimeSpan.FromSeconds(Repeats is null ? UsualBudgetSeconds : 0),
            >= 0 and <= 1e6 and double seconds => TimeSpan.FromSeconds(seconds),
            _ => throw new InputException($"--budget: found {Budget}, expected seconds from 0 to 1e6"),
        };

    private StudyOptions Options(ReadOptions reading)
    {
        StudyKind kind = Choices.Parse<StudyKind>("KIND", Kind);
        var options = new StudyOptions(kind, Output, Launcher.Find(Mpiexec, Hostfile))
        {
            Ranks = StudyOptions.ParseRanks(Ranks),
            Repeats = Integer("--repeats", Repeats, 1, 1000) ?? UsualRepeats,
            Budget = BudgetForMoreRuns(),
            Again = Again,
            Methods = MethodList?.Split(',').Select(name => Methods.Named(name.Trim()).Name).Distinct().ToArray(),
            Alpha = Alpha.BelowOne,
            Tolerance = Accuracy.Tolerance,
            Exchange = Exchange.Kind,
            Partitioners = Partitioners is null ? null : Choices.ParseList<PartitionKind>("--partition", Partitioners),
            WeakPages = Integer("--pages", Pages, 1, RowBlock.MaxPages)!.Value,
            Timeout = TimeSpan.FromSeconds(ModelledClusterOptions.Positive("--timeout", Timeout)!.Value),
            Cluster = Cluster.Description,
            CountsDuplicates = reading.Rules.Duplicates == Duplicates.Count,
            Stop = Signals.Stop,
        };

        // A record compares its lists by reference.
        ReadOptions plain = new() { Where = reading.Where };
        if (Graph is null && (reading != plain || reading.Where.Count > 0))
            throw new InputException("found an option on how to read a graph, expected a GRAPH with it");
        if (Partitioners is not null && kind is not (StudyKind.Balance or StudyKind.All))
            throw new InputException($"found --partition with study {kind.Name()}, expected it with balance or all");
        if (MethodList is not null && kind is not (StudyKind.Speedup or StudyKind.Replay or StudyKind.All))
        {
            throw new InputException(
                $"found --method with study {kind.Name()}, expected it with speedup, replay or all"
            );
        }
        bool spansHosts = options.Cluster.RanksPerHost(options.Ranks[^1]) < options.Ranks[^1];
        if (spansHosts && !options.Cluster.HasNetwork && options.Launcher.Hosts.Length == 0)
        {
            throw new InputException(
                "found several hosts to model and no link between hosts to measure, "
                    + "expected --latency and --bandwidth, or --hostfile"
            );
        }
        bool needsMpi = kind == StudyKind.Replay || (kind == StudyKind.Speedup && !options.Cluster.HasNetwork);
        if (needsMpi && !options.Launcher.HasMpi)
            throw new InputException($"study {kind.Name()} found no mpiexec. Install MPI (Debian: apt install mpich)");
        return options;
    }
}

using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Partitioning;
using PageRankMpi.Ranking;
using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies;

/// <summary>
/// The graph under study, and the trials that can be made of it. Every timed solve is a <c>pagerank rank</c> of its
/// own, on one thread a rank, so that it is what a user would get, has its own peak memory, and cannot take the study
/// down.
/// </summary>
internal sealed class Lab(Graph graph, StudyOptions options, Journal journal) : IDisposable
{
    private const string GraphFile = "graph.prg";
    private const string NumberedFile = "numbered.prg";
    private const string ScoresFile = "scores.tsv";

    private readonly Arena _arena = new();
    private readonly Dictionary<double, NativeArray<double>> _references = [];
    private readonly HashSet<string> _written = [];

    public Graph Graph => graph;

    public StudyOptions Options => options;

    public Sample this[Trial trial] => journal.Of(trial);

    /// <summary>
    /// The copies of the graph that the runs read. They stay, so that a recorded command can be run again.
    /// </summary>
    public static string[] GraphPaths(string folder) => [InWork(folder, GraphFile), InWork(folder, NumberedFile)];

    public static double ReferenceBound(double alpha) => 2e-14 / (1 - alpha);

    /// <summary>A solve of the graph, repeated.</summary>
    /// <param name="method">The words after <c>--method</c>.</param>
    public Trial Solve(string method, int ranks = 1, double? alpha = null, double? tolerance = null)
    {
        // Scores that are read back are matched by number, since a label need not survive a trip through TSV.
        string file =
            method.Contains(ScoresFile, StringComparison.Ordinal) && graph.Labels is not NumberedLabels { First: 0 }
                ? NumberedFile
                : GraphFile;
        Trial solve = Launch(
            ranks,
            [
                "rank",
                file,
                "--method",
                .. method.Split(' '),
                "--alpha",
                $"{alpha ?? options.Alpha}",
                "--tol",
                $"{tolerance ?? options.Tolerance}",
                .. ReadingFlags(),
            ]
        );
        return solve with
        {
            Repeats = options.Repeats,
            NeedsCores = ranks > 1,
            Weight = Math.Max(1, ranks / 3.0) * (0.6 + 0.06 / (1 - (alpha ?? options.Alpha))),
        };
    }

    /// <summary>
    /// The fastest of all the serial solves on record that reached this tolerance at this α, if there are any.
    /// </summary>
    public (string Method, Sample Runs)? BestSerial() =>
        journal
            .Entries.Select(entry => entry.Trial.Split([" --method ", " --alpha "], StringSplitOptions.None))
            .Where(words => words.Length == 3)
            .Select(words => words[1])
            .Distinct()
            .Select(method =>
                (
                    Method: method.Replace($" --output {ScoresFile}", "", StringComparison.Ordinal),
                    Runs: this[Solve(method)]
                )
            )
            .Where(solve => solve.Runs.Exists && !solve.Runs.Faltered)
            .OrderBy(solve => solve.Runs.Seconds)
            .Cast<(string, Sample)?>()
            .FirstOrDefault();

    /// <summary>A solve whose scores are also compared with the reference.</summary>
    public Trial CheckedSolve(string method, double tolerance)
    {
        Trial solve = Solve($"{method} --output {ScoresFile}", tolerance: tolerance);
        return solve with
        {
            Measure = () =>
            {
                JsonObject run = solve.Measure();
                NativeArray<double> truth = Reference(options.Alpha);
                run["true_error"] = File.ReadLines(InWork(options.Folder, ScoresFile))
                    .Skip(1)
                    .Select(line => line.Split('\t'))
                    .Sum(fields =>
                        Math.Abs(
                            double.Parse(fields[1], CultureInfo.InvariantCulture)
                                - truth[int.Parse(fields[0], CultureInfo.InvariantCulture)]
                        )
                    );
                return run;
            },
        };
    }

    /// <summary>A fixed number of steps on a generated graph that grows with the ranks.</summary>
    public Trial WeakSolve(string method, int ranks, int steps) =>
        Launch(
            ranks,
            [
                "rank",
                $"web-{Math.Min(RowBlock.MaxPages, (long)ranks * options.WeakPages)}.prg",
                "--method",
                .. method.Split(' '),
                "--iterations",
                $"{steps}",
            ]
        ) with
        {
            Weight = ranks,
        };

    public Trial NetworkOf(int ranks) => Launch(ranks, ["network"]) with { NeedsCores = true };

    /// <summary>The loads of a partition, and with <paramref name="spy"/> its picture.</summary>
    public Trial PartsOf(PartitionKind kind, int count, bool spy = false) =>
        new($"partition {kind.Name()} in {count}{(spy ? ", with its spy plot" : "")}", () =>
        {
            var clock = Stopwatch.StartNew();
            using NativeArray<int> assigned = Partitioners.Assign(graph, kind, count);
            double seconds = clock.Elapsed.TotalSeconds;
            using var parts = new Parts(graph, assigned, count);
            JsonObject result = parts.Measure();
            result["partition_seconds"] = seconds;
            result["spy"] = spy ? Density.Of(graph.InLinks.Csr, parts.Order) : null;
            return result;
        })
        {
            Weight =
                kind == PartitionKind.Hypergraph ? 20
                : Partitioners.IsContiguous(kind) ? 1
                : 4,
        };

    /// <summary>Scores whose proven bound is a few times the least that rounding allows.</summary>
    public NativeArray<double> Reference(double alpha)
    {
        if (_references.TryGetValue(alpha, out NativeArray<double>? known))
            return known;

        return _references[alpha] = _arena.Own(
            Ranker.Rank(graph, new RankOptions { Alpha = alpha, Tolerance = ReferenceBound(alpha) }).Scores
        );
    }

    public void Dispose()
    {
        _arena.Dispose();
        foreach (string file in _written.Where(file => file is not (GraphFile or NumberedFile)))
            File.Delete(InWork(options.Folder, file));
    }

    private static string InWork(string folder, string file) => Path.GetFullPath(Path.Join(folder, "work", file));

    private string[] ReadingFlags() =>
        [
            .. graph.InLinks.Csr.Weights is null ? (string[])[] : ["--weighted"],
            .. options.CountsDuplicates ? ["--duplicates", "count"] : (string[])[],
        ];

    private Trial Launch(int ranks, string[] words) =>
        new(string.Join(' ', words) + options.Launcher.Place(ranks), () =>
        {
            string[] arguments =
            [
                .. words,
                .. words[0] == "rank" ? ["--threads", "1", "--top", "0", "--stats", "-"] : (string[])[],
                "--quiet",
            ];
            string[] command = options.Launcher.Command(
                ranks,
                arguments.Select(word =>
                    word == ScoresFile || word.EndsWith(".prg", StringComparison.Ordinal) ? Prepared(word) : word
                )
            );
            string started = $"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ssZ}";
            string printed = Child.Run(command, options.Timeout, options.Stop);
            JsonObject run = Parse(printed);
            run["command"] = Child.Typed(command);
            run["started"] = started;
            run["release"] = Release.Version;
            return run;
        }) { Ranks = ranks };

    /// <summary>A launcher may print lines of its own around the JSON.</summary>
    private static JsonObject Parse(string printed)
    {
        try
        {
            return JsonNode
                .Parse(printed[Math.Max(0, printed.IndexOf('{'))..(printed.LastIndexOf('}') + 1)])!
                .AsObject();
        }
        catch (Exception fault) when (fault is JsonException or ArgumentOutOfRangeException)
        {
            throw new TrialException($"found the output {Printable.Quote(printed)}, expected a run as JSON");
        }
    }

    /// <summary>The path of a file in the work folder. A graph is written when it is first needed.</summary>
    private string Prepared(string file)
    {
        string path = InWork(options.Folder, file);
        if (!_written.Contains(file) && file != ScoresFile)
        {
            StoredOutLinks? stored = file switch
            {
                GraphFile => new StoredOutLinks(graph),
                NumberedFile => new StoredOutLinks(graph) { Labels = new NumberedLabels(graph.Pages, 0) },
                _ => null,
            };
            PrgWriter.Write(
                (IOutLinks?)stored
                    ?? Generator.Create(GeneratorKind.Web, int.Parse(file["web-".Length..^".prg".Length], null), 1),
                OutputFile.InOwnFolder(path)
            );
        }

        _written.Add(file);
        return path;
    }
}

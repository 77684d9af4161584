using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning;
using PageRankMpi.Ranking;
using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Measures.Replays;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies;

/// <summary>
/// The graph under study, and the trials that can be made of it. Every timed solve is a <c>pagerank rank</c> of its
/// own, on one thread a rank, so that it is what a user would get, has its own peak memory, and cannot take the study
/// down.
/// </summary>
internal sealed class Lab(Graph graph, StudyOptions options, Journal journal) : IDisposable
{
    /// <summary>In a trial's name it stands for the file of each repeat.</summary>
    private const string RecordFile = "job.record";
    private const string WritingScores = $" --output {WorkFolder.ScoresFile}";

    /// <summary>
    /// What a product streams for each page: the scores, the scales and the operand, read and written.
    /// </summary>
    private const int BytesPerRow = 40;

    private readonly Arena _arena = new();
    private readonly WorkFolder _work = new(graph, options.Folder);
    private readonly Dictionary<double, NativeArray<double>> _references = [];
    private readonly Dictionary<(PartitionKind, int), (NativeArray<int> Parts, double Seconds)> _partitions = [];

    public Graph Graph => graph;

    public StudyOptions Options => options;

    private bool IsWeighted => graph.InLinks.Csr.Weights is not null;

    private string Records => Path.GetFullPath(Path.Join(options.Folder, "records"));

    public Sample this[Trial trial] => journal.Of(trial);

    public static double ReferenceBound(double alpha) => 2e-14 / (1 - alpha);

    /// <summary>A solve of the graph, repeated.</summary>
    /// <param name="method">The words after <c>--method</c>.</param>
    public Trial Solve(string method, int ranks = 1, double? alpha = null, double? tolerance = null) =>
        Launch(ranks, SolveWords(method, alpha ?? options.Alpha, tolerance ?? options.Tolerance)) with
        {
            Repeats = options.Repeats,
            IsTimed = true,
            NeedsCores = ranks > 1,
            Weight = Math.Max(1, ranks / 3.0) * (0.6 + 0.06 / (1 - (alpha ?? options.Alpha))),
        };

    /// <summary>A whole job, scores written, that leaves a record. It needs no core for each rank.</summary>
    /// <param name="ranksPerHost">That of the cluster to be modelled, or null for the real hosts.</param>
    public Trial Record(string method, int ranks, int? ranksPerHost)
    {
        List<string> words = SolveWords(method, options.Alpha, options.Tolerance);
        words.AddRange("--output", WorkFolder.ScoresFile, "--record", RecordFile);
        if (ranksPerHost < ranks)
            words.AddRange("--as-hosts-of", $"{ranksPerHost}");
        return Launch(ranks, words) with
        {
            Repeats = ranks == 1 ? options.Repeats : 1,
            Weight = Math.Max(1.5, ranks / 2.0),
        };
    }

    /// <summary>The record of each repeat of a trial that <see cref="Record"/> made.</summary>
    public IEnumerable<RecordedRun> RecordsOf(Trial trial)
    {
        int bytesPerLink = sizeof(int) + (IsWeighted ? sizeof(double) : 0);
        foreach (JsonObject run in journal.ResultsOf(trial))
        {
            var record = JobRecord.Read(Path.Join(Records, Path.GetFileName($"{run["record"]}")));
            double products = Sample.Number(run, "matvecs");
            IEnumerable<double> streamed = Sample
                .PerRank(run, "links_visited")
                .Zip(Sample.PerRank(run, "rows"), (links, rows) =>
                    bytesPerLink * links + BytesPerRow * rows * products
                );
            yield return new RecordedRun(record, products, [.. streamed]);
        }
    }

    /// <summary>All the serial solves on record that reached this tolerance at this α, each method's fastest.</summary>
    public List<(string Method, Sample Runs)> SerialSolves() =>
        [
            .. journal
                .Entries.Select(entry => entry.Trial.Split([" --method ", " --alpha "], StringSplitOptions.None))
                .Where(words => words.Length == 3)
                .Select(words => words[1])
                .Distinct()
                .Select(words => (Method: words.Replace(WritingScores, ""), Runs: this[Solve(words)]))
                .Where(solve => solve.Runs.Exists && !solve.Runs.Faltered)
                .OrderBy(solve => solve.Runs.Seconds)
                .DistinctBy(solve => solve.Method),
        ];

    public (string Method, Sample Runs)? BestSerial() => SerialSolves() is [var best, ..] ? best : null;

    /// <summary>A solve whose scores are also compared with the reference.</summary>
    public Trial CheckedSolve(string method, double tolerance)
    {
        Trial solve = Solve(method + WritingScores, tolerance: tolerance);
        return solve with { Measure = () => WithTrueError(solve.Measure()) };
    }

    /// <summary>A fixed number of steps on a generated graph that grows with the ranks.</summary>
    public Trial WeakSolve(string method, int ranks, int steps)
    {
        string file = WorkFolder.WebFile(Math.Min(RowBlock.MaxPages, (long)ranks * options.WeakPages));
        return Launch(ranks, ["rank", file, "--method", .. method.Split(' '), "--iterations", $"{steps}"]) with
        {
            Repeats = options.Repeats,
            IsTimed = true,
            NeedsCores = ranks > 1,
            Weight = ranks,
        };
    }

    public Trial NetworkOf(int ranks) => Launch(ranks, ["network"]) with { NeedsCores = true };

    /// <summary>The loads of a partition, and its picture. Its time is that of its slowest part's step.</summary>
    public Trial PartsOf(PartitionKind kind, int count) =>
        new($"partition {kind.Name()} in {count}, with its spy plot", () => MeasureParts(kind, count))
        {
            Repeats = options.Repeats,
            IsTimed = true,
            SecondsOf = run => Sample.PerRank(run, "step_seconds").Max(),
            Weight = Partitioners.IsContiguous(kind) ? 1 : 4,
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
        _work.Dispose();
    }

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

    private List<string> SolveWords(string method, double alpha, double tolerance)
    {
        // Scores that are read back are matched by number, since a label need not survive a trip through TSV.
        bool renumbered = method.Contains(WritingScores) && graph.Labels is not NumberedLabels { First: 0 };
        List<string> words = ["rank", renumbered ? WorkFolder.NumberedFile : WorkFolder.GraphFile];
        words.AddRange(["--method", .. method.Split(' '), "--alpha", $"{alpha}", "--tol", $"{tolerance}"]);
        if (IsWeighted)
            words.Add("--weighted");
        if (options.CountsDuplicates)
            words.AddRange("--duplicates", "count");
        return words;
    }

    private JsonObject WithTrueError(JsonObject run)
    {
        NativeArray<double> truth = Reference(options.Alpha);
        double error = 0;
        foreach (string line in File.ReadLines(_work.Prepared(WorkFolder.ScoresFile)).Skip(1))
        {
            string[] fields = line.Split('\t');
            int page = int.Parse(fields[0], CultureInfo.InvariantCulture);
            error += Math.Abs(double.Parse(fields[1], CultureInfo.InvariantCulture) - truth[page]);
        }

        run["true_error"] = error;
        return run;
    }

    /// <summary>
    /// A partitioner runs once in a sitting, and its picture is stored once. Only the steps are repeated.
    /// </summary>
    private JsonObject MeasureParts(PartitionKind kind, int count)
    {
        bool isNew = !_partitions.TryGetValue((kind, count), out (NativeArray<int> Parts, double Seconds) found);
        if (isNew)
        {
            var clock = Stopwatch.StartNew();
            found.Parts = _arena.Own(Partitioners.Assign(graph, kind, count));
            found.Seconds = clock.Elapsed.TotalSeconds;
            _partitions[(kind, count)] = found;
        }

        using var parts = new Parts(graph, found.Parts, count);
        JsonObject result = parts.Measure();
        result["partition_seconds"] = found.Seconds;
        result["spy"] = isNew ? Density.Of(graph.InLinks.Csr, parts.Order) : null;
        return result;
    }

    private Trial Launch(int ranks, List<string> words) =>
        new(string.Join(' ', words) + options.Launcher.Place(ranks), () => Run(ranks, words)) { Ranks = ranks };

    private JsonObject Run(int ranks, List<string> words)
    {
        List<string> arguments = words.ConvertAll(_work.Prepared);
        if (words[0] == "rank")
            arguments.AddRange("--threads", "1", "--top", "0", "--stats", "-");
        arguments.Add("--quiet");
        string? record = words.Contains(RecordFile) ? $"{Guid.CreateVersion7():N}.record" : null;
        if (record is not null)
            arguments[words.IndexOf(RecordFile)] = OutputFile.InOwnFolder(Path.Join(Records, record)).Name;

        string[] command = options.Launcher.Command(ranks, arguments);
        string started = $"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ssZ}";
        JsonObject run = Parse(Child.Run(command, options.Timeout, options.Stop));
        run["command"] = Child.Typed(command);
        run["started"] = started;
        run["release"] = Release.Version;
        if (record is not null)
            run["record"] = record;
        return run;
    }
}

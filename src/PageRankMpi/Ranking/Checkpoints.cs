using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <param name="Seconds">
/// The time between saves, or null to start at about a second and double up to five minutes.
/// </param>
/// <param name="Stop">Asks for a last save and an end. Any rank's suffices.</param>
internal sealed record CheckpointOptions(string Folder, double? Seconds = null, CancellationToken Stop = default)
{
    public string Path => System.IO.Path.Join(Folder, "checkpoint.prc");

    /// <summary>Told at once of the first save that fails. The solve goes on, and its notes say so too.</summary>
    public Action<string>? Warn { get; init; }
}

/// <summary>
/// Saves a solve's vector and takes it up again. The vector is all the state there is: every method can start
/// from one, and the certificate holds wherever it came from.
/// </summary>
internal sealed class Checkpoints
{
    private const double LongestInterval = 300;
    private const double SecondsPerLink = 5e-8;

    private readonly Graph _graph;
    private readonly CheckpointOptions _options;
    private readonly ConvergenceMonitor _monitor;
    private readonly Stopwatch _sinceSave = new();
    private OutputFile? _file;
    private CheckpointHeader _job;
    private double _interval;

    /// <summary>Must be made before a layout takes the place of the graph's links.</summary>
    public Checkpoints(Graph graph, CheckpointOptions options, ConvergenceMonitor monitor)
    {
        _graph = graph;
        _options = options;
        _monitor = monitor;
        World.OnRoot(() => _file = OutputFile.InOwnFolder(options.Path));
        _job = new CheckpointHeader(graph.Pages, Fingerprint.Of(graph), 0, 0);
        _interval = options.Seconds ?? Math.Max(1, SecondsPerLink * graph.Links / World.Size);
    }

    /// <summary>Whether this rank wants a save.</summary>
    public bool IsDue => _sinceSave.Elapsed.TotalSeconds >= _interval || _options.Stop.IsCancellationRequested;

    private ICommunicator World => _graph.Machine.World;

    /// <summary>Replaces the scores by the saved ones, if there are any, and starts the clock.</summary>
    /// <param name="extendLimit">Whether the iterations already taken come on top of the limit.</param>
    public void Resume(IResumableIteration iteration, bool extendLimit)
    {
        _job = _job with { Settings = iteration.Fingerprint() };
        if (World.Broadcast(File.Exists(_options.Path)))
        {
            long iterations = CheckpointFile.Read(_graph, iteration.Scores, _options.Path, Accept).Iterations;
            _monitor.Limit += extendLimit ? iterations : 0;
            _monitor.Advance(iterations);
            _monitor.Notes.Add($"resumed from {_options.Path} at iteration {iterations:N0}");
        }

        _sinceSave.Start();
    }

    /// <summary>Saves x, and lets the solve go on unless it has been told to stop.</summary>
    public void SaveOrStop(Vector x)
    {
        string? failure = Save(x);
        if (World.Any(_options.Stop.IsCancellationRequested))
        {
            string outcome = failure is null
                ? $" and saved in {_options.Path}; the same command resumes"
                : $"; {failure}";
            throw new StoppedException($"stopped at iteration {_monitor.Iterations:N0}{outcome}");
        }

        _interval = _options.Seconds ?? Math.Min(LongestInterval, 2 * _interval);
        _sinceSave.Restart();
    }

    /// <summary>
    /// A full disk must not cost the solve, so a save that fails is only a warning, which is returned.
    /// </summary>
    public string? Save(Vector x)
    {
        try
        {
            CheckpointFile.Write(_graph, x, _job with { Iterations = _monitor.Iterations }, _file);
            return null;
        }
        catch (InputException fault)
        {
            string warning = $"a checkpoint was not saved: {fault.Text}";
            if (_monitor.Notes.Add(warning))
                _options.Warn?.Invoke(warning);
            return warning;
        }
    }

    private void Accept(CheckpointHeader saved)
    {
        if (saved with { Iterations = 0 } == _job)
            return;
        string found =
            saved.Graph != _job.Graph
                ? "another graph"
                : $"other settings (alpha, teleport, dangling or {RankSetting.Iterations})";
        throw new InputException(
            $"{_options.Path}: found a checkpoint of {found}, expected one of this job. "
                + "Use another folder, or delete it"
        );
    }
}

/// <summary>Thrown on all ranks together when a solve has been told to stop, and has saved its progress.</summary>
internal sealed class StoppedException(string message) : Exception(message);

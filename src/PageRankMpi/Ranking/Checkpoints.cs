using System.Diagnostics;
using System.IO.Hashing;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <param name="Seconds">
/// The time between saves, or null to start at about a second and double up to five minutes.
/// </param>
/// <param name="Stop">Asks for a last save and an end. Any rank's suffices.</param>
internal sealed record CheckpointOptions(string Folder, double? Seconds = null, CancellationToken Stop = default)
{
    public string Path => System.IO.Path.Join(Folder, "checkpoint.prc");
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
    private readonly RankOptions _ranking;
    private readonly CheckpointOptions _options;
    private readonly Tally _tally;
    private readonly Stopwatch _sinceSave = new();
    private OutputFile? _file;
    private CheckpointHeader _job;
    private double _interval;

    /// <summary>Must be made while the graph still has its links.</summary>
    public Checkpoints(Graph graph, RankOptions ranking, CheckpointOptions options, Tally tally)
    {
        _graph = graph;
        _ranking = ranking;
        _options = options;
        _tally = tally;
        World.OnRoot(() => _file = OutputFile.InOwnFolder(options.Path));
        _job = new CheckpointHeader(graph.Pages, Fingerprint.Of(graph), 0, 0);
        _interval = options.Seconds ?? Math.Max(1, SecondsPerLink * graph.Links / World.Size);
    }

    private ICommunicator World => _graph.Machine.World;

    /// <summary>Replaces x by the saved vector, if there is one, and starts the clock.</summary>
    public void Resume(Chain chain, Vector x)
    {
        // A fixed number of steps belongs to its method. Otherwise the method and the tolerance may change between
        // runs.
        string model =
            $"{chain.Alpha} "
            + $"{(_ranking.Dangling is DanglingModel.Self or DanglingModel.Remove ? _ranking.Dangling.Name() : "")} "
            + (_ranking.Iterations is int steps ? $"{_ranking.Method} {steps}" : "")
            + (_ranking.Model == Model.Pagerank ? "" : _ranking.Model.Name());
        long jumps =
            Fingerprint.Of(_graph, row => chain.Teleport[row])
            + 3 * Fingerprint.Of(_graph, row => (chain.Dangling ?? chain.Teleport)[row]);
        _job = _job with { Settings = (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(model), jumps) };
        if (World.Broadcast(File.Exists(_options.Path)))
        {
            long iterations = CheckpointFile.Read(_graph, x, _options.Path, Accept).Iterations;
            _tally.Limit += _ranking.Iterations is null ? iterations : 0;
            _tally.Advance(iterations);
            _tally.Remarks.Add($"resumed from {_options.Path} at iteration {iterations:N0}");
        }

        _tally.PauseWhen(
            () => _sinceSave.Elapsed.TotalSeconds >= _interval || _options.Stop.IsCancellationRequested,
            World
        );
        _sinceSave.Start();
    }

    /// <summary>Saves x, and lets the solve go on unless it has been told to stop.</summary>
    public void Save(Vector x)
    {
        CheckpointFile.Write(_graph, x, _job with { Iterations = _tally.Iterations }, _file);
        if (_tally.Paused && World.Any(_options.Stop.IsCancellationRequested))
        {
            throw new StoppedException(
                $"stopped at iteration {_tally.Iterations:N0} and saved in {_options.Path}; the same command resumes"
            );
        }
        _interval = _options.Seconds ?? Math.Min(LongestInterval, 2 * _interval);
        _tally.Paused = false;
        _sinceSave.Restart();
    }

    private void Accept(CheckpointHeader saved)
    {
        if (saved with { Iterations = 0 } != _job)
        {
            throw new InputException(
                $"{_options.Path}: found a checkpoint of "
                    + $"{(saved.Graph != _job.Graph ? "another graph" : "other settings (alpha, teleport, dangling or --iterations)")}, "
                    + "expected one of this job. Use another folder, or delete it"
            );
        }
    }
}

/// <summary>Thrown on all ranks together when a solve has been told to stop, and has saved its progress.</summary>
internal sealed class StoppedException(string message) : Exception(message);

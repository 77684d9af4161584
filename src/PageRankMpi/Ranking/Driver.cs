using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>
/// Runs one solve of any ranking. It decides when to stop, reports progress, pauses for checkpoints and cancellation,
/// and gathers the statistics. Every rank calls it.
/// </summary>
internal sealed class Driver
{
    private const double FirstLookAtTheTop = 1e-2;

    private readonly RankOptions _options;
    private readonly ICommunicator _world;
    private readonly ConvergenceMonitor _monitor;
    private readonly IFixedPointIteration _iteration;
    private readonly Checkpoints? _checkpoints;

    private Driver(
        RankOptions options,
        ICommunicator world,
        ConvergenceMonitor monitor,
        IFixedPointIteration iteration,
        Checkpoints? checkpoints
    )
    {
        _options = options;
        _world = world;
        _monitor = monitor;
        _iteration = iteration;
        _checkpoints = checkpoints;
        if (options.Progress is { } progress)
        {
            monitor.Progress = (step, residual) =>
                progress(step, iteration.Certificate?.AfterStep(residual) ?? residual);
        }
        if (checkpoints is not null || options.Cancellation is not null)
            monitor.PauseWhen(() => IsCancelled || checkpoints?.IsDue == true, world);
    }

    private bool IsCancelled => _options.Cancellation?.IsCancellationRequested == true;

    private IResumableIteration Resumable => (IResumableIteration)_iteration;

    /// <param name="setUp">Makes the iteration, and builds the layouts that it needs.</param>
    public static RankResult Run(
        Graph graph,
        RankOptions options,
        Func<Backend, ConvergenceMonitor, IFixedPointIteration> setUp
    )
    {
        ICommunicator world = graph.Machine.World;
        var clock = Stopwatch.StartNew();
        double waited = world.WaitSeconds;
        using var backend = new Backend(graph.Machine with { Team = options.Team ?? graph.Machine.Team }, options.Simd)
        {
            ExchangeKind = options.Exchange,
            Decomposition = options.Decomposition,
            Overlap = options.Overlap ?? Machine.RanksOnThisHost(world) < world.Size,
        };
        var monitor = new ConvergenceMonitor(options.IterationLimit);
        Checkpoints? checkpoints = options.Checkpoint is { } where ? new Checkpoints(graph, where, monitor) : null;
        IFixedPointIteration iteration = setUp(backend, monitor);
        double setupSeconds = clock.Elapsed.TotalSeconds;

        checkpoints?.Resume((IResumableIteration)iteration, extendLimit: options.Iterations is null);
        var driver = new Driver(options, world, monitor, iteration, checkpoints);
        (Accuracy reached, StopReason stop) = driver.Iterate();
        checkpoints?.Save(driver.Resumable.Scores);
        return driver.Result(reached, stop, backend) with
        {
            Seconds = clock.Elapsed.TotalSeconds,
            SetupSeconds = setupSeconds,
            WaitSeconds = world.WaitSeconds - waited,
        };
    }

    private (Accuracy Reached, StopReason Stop) Iterate()
    {
        if (_options.Iterations is not null)
            return (Converge(target: -1), StopReason.StepsTaken);
        if (_options.UntilTop is int count)
            return IterateUntilTop(count);
        Accuracy reached = Converge(TargetFor(_options.Tolerance));
        return (reached, StopAt(reached));
    }

    /// <summary>Tightens the tolerance in stages, until the bound is below every gap among the first pages.</summary>
    private (Accuracy Reached, StopReason Stop) IterateUntilTop(int count)
    {
        double tolerance = Math.Max(_options.Tolerance, FirstLookAtTheTop);
        while (true)
        {
            double target = TargetFor(tolerance);
            Accuracy reached = Converge(target);
            double gap = TopOrder.SmallestGap(_world, Resumable.Scores, count);
            if (gap > reached.Error)
                return (reached, StopReason.TopCertified);

            StopReason stop = StopAt(reached);
            if (stop == StopReason.Converged)
            {
                _monitor.Notes.Add(
                    $"the top {count} cannot be certified: two of those pages, or the last and the next, "
                        + "are within the bound of each other"
                );
            }

            if (stop != StopReason.RoundingLimit || reached.Residual > target || tolerance == _options.Tolerance)
                return (reached, stop);

            // Aim just under the gap as it now seems, but no further than it can be trusted.
            tolerance = Math.Max(_options.Tolerance, Math.Clamp(0.8 * gap, reached.Error / 1000, reached.Error / 2));
        }
    }

    private double TargetFor(double tolerance) => _iteration.Certificate?.Target(tolerance) ?? tolerance;

    private StopReason StopAt(Accuracy reached)
    {
        if (reached.Error <= _options.Tolerance)
            return StopReason.Converged;
        return _monitor.AtLimit ? StopReason.IterationCap : StopReason.RoundingLimit;
    }

    private Accuracy Converge(double target)
    {
        while (true)
        {
            Accuracy reached = _iteration.Converge(target);
            if (!_monitor.Paused)
                return reached;
            Pause();
            if (reached.Residual <= target || _monitor.AtLimit)
                return reached;
        }
    }

    private void Pause()
    {
        _monitor.Paused = false;
        if (_options.Cancellation is { } cancellation && _world.Any(IsCancelled))
            throw new OperationCanceledException(cancellation);
        _checkpoints?.SaveOrStop(Resumable.Scores);
    }

    private RankResult Result(Accuracy reached, StopReason stop, Backend backend)
    {
        ProductCost cost = _iteration.Cost;
        backend.FreeWorkArrays();
        IReadOnlyList<ScoreVector> columns = _iteration.Finish(reached);
        double visited = _world.Sum(backend.Work.Links);
        long links = _world.Sum(cost.Links);
        return new RankResult(columns, stop)
        {
            ErrorBound = reached.ErrorBound,
            Residual = reached.Residual,
            Converged = stop == StopReason.TopCertified || reached.Error <= _options.Tolerance,
            Orders = [.. columns.Select(OrderOf)],
            Iterations = _monitor.Iterations,
            Matvecs = links > 0 ? visited / links : backend.Work.Products,
            Flops = 2 * visited + _world.Sum(backend.Work.VectorFlops),
            Plan = _iteration.Plan,
            Notes = [.. _monitor.Notes],
            Simd = backend.Simd.Level,
            Cost = cost,
            LinksVisited = backend.Work.Links,
        };
    }

    private CertifiedOrder OrderOf(ScoreVector column) =>
        column.ErrorBound is double bound ? TopOrder.Certified(_world, column.Scores, bound) : CertifiedOrder.None;
}

using PageRankMpi.Distribution;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Sweeping;
using PageRankMpi.Orderings;

namespace PageRankMpi.Solvers;

/// <param name="Omega">The relaxation factor.</param>
/// <param name="Depth">The steps that Anderson acceleration remembers, or 0 for none.</param>
internal sealed record SweepPlan(Blocking Blocking, bool Reverse = false, double Omega = 1, int Depth = 0);

/// <summary>
/// Gauss-Seidel and its family on (I − αPᵀ) y = v: forward, reverse, over-relaxed, by blocks, and accelerated.
/// A sweep that moves y by f leaves a residual of at most α‖f‖₁, so each block stops when that is small beside its own
/// Σy.
/// </summary>
internal sealed class Sweeps : ISolver
{
    /// <summary>
    /// Only links against the sweep leave a residual, and it partly cancels: this share of ‖f‖₁ is typical.
    /// </summary>
    private const double ResidualShare = 0.6;

    private const int Patience = 25;

    private readonly Backend _backend;
    private readonly GoogleOperator _g;
    private readonly ConvergenceMonitor _monitor;
    private readonly SweepPlan _plan;
    private readonly SweepField _field;
    private readonly Worker[] _workers;
    private readonly Action<int> _sweepCores;
    private readonly Action<int> _advanceCores;
    private readonly double[] _totals;
    private readonly bool _hasCore;
    private int _coreSweep;

    public Sweeps(Backend backend, GoogleOperator g, ConvergenceMonitor monitor, SweepPlan plan)
    {
        _backend = backend;
        _g = g;
        _monitor = monitor;
        _plan = plan;
        _field = backend.Own(new SweepField(backend, g.Problem));
        _workers = new Worker[_field.Shares.Parts];
        Schedules schedules = Schedules.Of(g.Problem.Matrix, backend.Team, plan.Blocking, plan.Reverse);
        _field.ForThreads(thread =>
            _workers[thread] = new Worker(_field, thread, schedules[thread], plan, backend.Simd)
        );
        Array.ForEach(_workers, worker => backend.Own(worker));
        _hasCore = backend.World.Any(_workers.Any(worker => !worker.Schedule.Core.IsEmpty));
        _totals = new double[_workers[0].History.Totals.Length];
        _sweepCores = thread => _workers.ElementAtOrDefault(thread)?.Sweep(_coreSweep);
        _advanceCores = thread =>
            _workers.ElementAtOrDefault(thread)?.Advance(_coreSweep, _workers[0].Anderson.Factors);
    }

    public string? Description =>
        _plan.Depth == 0
            ? null
            : $"{(_plan.Reverse ? "reverse " : "")}Gauss-Seidel with Anderson({_plan.Depth}), "
                + "strong components in order";

    public double? Improve(Vector x, double target)
    {
        double factor = _g.Space.Dimension * _g.LinearScale(x);
        if (_hasCore)
            SolveCores(x, factor, target);

        // The blocks are solved side by side, so together they count as the iterations of the slowest.
        long limit = Math.Max(1, _monitor.Limit - _monitor.Iterations);
        long[] slowest = new long[_workers.Length];
        _field.ForThreads(thread => slowest[thread] = SolveBlocks(_workers[thread], x, factor, target, limit));
        _monitor.Advance(Math.Max(_hasCore ? 0 : 1, _backend.World.Reduce(slowest.Max(), Reduction.Max)));
        foreach (Worker worker in _workers)
        {
            _backend.Work.Links += worker.Links;
            _backend.Work.VectorFlops += worker.Rows * (6.0 + 4 * _plan.Depth);
            worker.Links = worker.Rows = 0;
        }

        return null;
    }

    private void SolveCores(Vector x, double factor, double target)
    {
        Team team = _backend.Team;
        _field.ForThreads(thread => _workers[thread].StartCore(x, factor));
        for (var watch = new StallWatch(); ; )
        {
            _field.Exchange.UpdateGhosts(_field.Z);
            _coreSweep = watch.Sweep;
            team.Run(_sweepCores);
            Array.Clear(_totals);
            foreach (Worker worker in _workers)
            {
                for (int i = 0; i < _totals.Length; i++)
                    _totals[i] += worker.History.Totals[i];
            }

            _backend.World.AllReduce(_totals, Reduction.Sum);
            double residual = Residual(_totals);
            if (!_monitor.Step(residual, target) || !watch.GoesOn(residual, target))
                break;
            _workers[0].Anderson.Update(_coreSweep, _totals.AsSpan(SweepHistory.Products));
            team.Run(_advanceCores);
        }

        _field.ForThreads(thread => _workers[thread].Block.Finish(_workers[thread].Schedule.Core, x));
        _field.Exchange.UpdateGhosts(_field.Z);
    }

    private long SolveBlocks(Worker worker, Vector x, double factor, double target, long limit)
    {
        long slowest = 0;
        for (int index = 0, blocks = worker.Schedule.Blocks; index < blocks; index++)
        {
            ReadOnlySpan<int> rows = worker.Schedule.Block(index);
            if (rows.Length == 1)
            {
                worker.Links += worker.Block.SolveAlone(rows[0], x);
                continue;
            }

            worker.StartBlock(rows, x, factor);
            long sweeps = 0;
            for (var watch = new StallWatch(); ; )
            {
                int k = watch.Sweep;
                worker.Sweep(k);
                double residual = Residual(worker.History.Totals);
                if (worker == _workers[0] && rows.Length > Math.Min(Simd.Window, _g.Space.Rows / 16))
                    _monitor.Show(sweeps, residual);
                if (++sweeps >= limit || _monitor.WantsPause || residual <= target || !watch.GoesOn(residual, target))
                {
                    break;
                }
                worker.Anderson.Update(k, worker.History.Totals.AsSpan(SweepHistory.Products));
                worker.Advance(k, worker.Anderson.Factors);
            }

            worker.Block.Finish(rows, x);
            slowest = Math.Max(slowest, sweeps);
        }

        return slowest;
    }

    private double Residual(double[] totals) =>
        totals[SweepHistory.Moved] == 0
            ? 0
            : ResidualShare * _g.Alpha / _plan.Omega * totals[SweepHistory.Moved] / Math.Abs(totals[SweepHistory.Mass]);

    /// <summary>
    /// Watches a block's sweeps. When they stall the history is dropped; when that brings nothing, they end.
    /// </summary>
    private struct StallWatch()
    {
        private double _best = double.PositiveInfinity;
        private int _since;

        /// <summary>The number of the next sweep since the history was last dropped.</summary>
        public int Sweep { get; private set; }

        public bool GoesOn(double residual, double target)
        {
            _since = residual < _best ? 0 : _since + 1;
            _best = Math.Min(_best, residual);
            Sweep = _since == Patience ? 0 : Sweep + 1;
            return double.IsFinite(residual) && (target < 0 || _since < 3 * Patience) && (_since < 3 || _best > 1e-15);
        }
    }

    /// <summary>What one thread sweeps with.</summary>
    private sealed class Worker : IDisposable
    {
        private bool _holdsCore;

        public Worker(SweepField field, int thread, Schedule schedule, SweepPlan plan, Simd simd)
        {
            Schedule = schedule;
            Block = new SweepBlock(field, thread, plan.Omega);
            History = new SweepHistory(Block, simd, field.Shares.Counts[thread], plan.Depth);
            Anderson = new Anderson(plan.Depth);
        }

        public Schedule Schedule { get; }

        public SweepBlock Block { get; }

        public SweepHistory History { get; }

        public Anderson Anderson { get; }

        /// <summary>The links and rows gone over so far.</summary>
        public double Links { get; set; }

        public double Rows { get; set; }

        public void StartCore(Vector x, double factor)
        {
            if (!_holdsCore)
                Block.Build(Schedule.Core, settled: false);
            _holdsCore = true;
            Block.Start(Schedule.Core, x, factor);
            Block.Publish();
        }

        public void StartBlock(ReadOnlySpan<int> rows, Vector x, double factor)
        {
            _holdsCore = false;
            Links += Block.Build(rows, settled: true);
            Block.Start(rows, x, factor);
        }

        public void Sweep(int k)
        {
            History.Sweep(k);
            Links += Block.Links;
            Rows += Block.Rows;
        }

        public void Advance(int k, ReadOnlySpan<double> factors)
        {
            History.Extrapolate(k, factors);
            Block.Publish();
        }

        public void Dispose()
        {
            Block.Dispose();
            History.Dispose();
        }
    }
}

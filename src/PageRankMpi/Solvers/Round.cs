using PageRankMpi.Kernels.Sweeping;

namespace PageRankMpi.Solvers;

/// <summary>Decides when a round of sweeps in single precision has done what it can, or all that is needed.</summary>
internal sealed class Round
{
    /// <summary>
    /// A sweep that moves e by f leaves a residual of at most α‖f‖₁. Only the links against the sweep leave any, and it
    /// partly cancels, so this share of that is typical.
    /// </summary>
    private const double ResidualShare = 0.5;

    /// <summary>Changes much below this share of e are the rounding of floats.</summary>
    private const double Precision = 5e-7;

    private readonly double _alpha;
    private readonly double _target;
    private readonly bool _isFirst;
    private Stagnation _stagnation = new(patience: 30);

    private Round(double alpha, double target, bool isFirst)
    {
        _alpha = alpha;
        _target = target;
        _isFirst = isFirst;
    }

    /// <summary>The round whose right side is v. Its e is the whole answer, on a scale of its own.</summary>
    public static Round First(double alpha, double target) => new(alpha, target, isFirst: true);

    /// <summary>A round that corrects a residual. It aims lower after a near miss, so as not to miss again.</summary>
    public static Round After(double residual, double alpha, double target) =>
        new(alpha, residual < 10 * target ? target / 2 : target, isFirst: false);

    /// <summary>Whether another round is needed, and the last one gained something.</summary>
    public static bool IsWorthwhile(double residual, double previous, double target) =>
        residual > target && residual < 0.9 * previous;

    /// <summary>Counts a sweep, given its norms for each right side. Returns whether to take another.</summary>
    public bool GoesOn(ConvergenceMonitor monitor, ReadOnlySpan<SweepNorms> sweep)
    {
        double worst = 0;
        bool canGain = false;
        foreach ((double moved, double size) in sweep)
        {
            double mass = Math.Max(Correction.Magnification, _isFirst ? size : 0);
            double residual = ResidualShare * _alpha * moved / mass;
            worst = Math.Max(worst, residual);
            canGain |= residual > _target && moved > Precision * size;
        }

        return monitor.Step(worst, _target) && canGain && !_stagnation.After(worst);
    }
}

using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>
/// Drives a solver until the certificate is satisfied. A solver that stops short is asked for more, and
/// one that gets no further hands over to Power, which always converges.
/// </summary>
/// <param name="onPause">Given the vector when the ranks have agreed to pause.</param>
internal sealed class Convergence(
    Workspace work,
    ISolver solver,
    Certificate certificate,
    RankOptions options,
    Action<Vector> onPause
)
{
    private const double FirstLookAtTheTop = 1e-2;

    private readonly Tally _tally = work.Tally;

    public RankResult Run(Vector x)
    {
        if (options.Iterations is not null)
            return TakeSteps(x);
        for (
            double tolerance = options.UntilTop is null
                ? options.Tolerance
                : Math.Max(options.Tolerance, FirstLookAtTheTop);
            ;

        )
        {
            double target = certificate.Target(tolerance);
            double residual = Reach(x, target);
            RankResult result = Result(x, residual, certificate.AfterStep(residual));
            double gap = options.UntilTop is int count ? TopOrder.SmallestGap(work.Chain.World, x, count) : 0;
            if (gap > result.ErrorBound)
                return result with { Stop = StopReason.TopCertified, Converged = true };
            if (result.Converged && options.UntilTop is not null)
            {
                _tally.Remarks.Add(
                    $"the top {options.UntilTop} cannot be certified: two of those pages, "
                        + "or the last and the next, are within the bound of each other"
                );
            }
            if (result.Converged || _tally.AtLimit || residual > target || tolerance == options.Tolerance)
            {
                return result with
                {
                    Stop =
                        result.Converged ? StopReason.Converged
                        : _tally.AtLimit ? StopReason.IterationCap
                        : StopReason.RoundingLimit,
                };
            }

            // Aim just under the gap as it now seems, but no further than it can be trusted.
            double bound = result.ErrorBound!.Value;
            tolerance = Math.Max(options.Tolerance, Math.Clamp(0.8 * gap, bound / 1000, bound / 2));
        }
    }

    private RankResult Result(Vector x, double residual, double? bound) =>
        new(x, StopReason.StepsTaken)
        {
            Residual = residual,
            ErrorBound = bound,
            Converged = (bound ?? residual) <= options.Tolerance,
        };

    /// <summary>
    /// Takes exactly the iterations asked for. If the certificate needs a step of its own, it takes it on a copy.
    /// </summary>
    private RankResult TakeSteps(Vector x)
    {
        double? last = null;
        while (!_tally.AtLimit)
        {
            if ((last = solver.Improve(x, target: -1)) is null)
                work.Normalise(x);
            if (_tally.Paused)
                onPause(x);
        }

        if (last is double residual)
            return Result(x, residual, certificate.AfterStep(residual));
        using Vector copy = x.Clone();
        work.Operator.Load(copy);
        residual = work.Operator.Step();
        return Result(x, residual, certificate.BeforeStep(residual));
    }

    private double Reach(Vector x, double target)
    {
        double asked = target;
        double previous = double.PositiveInfinity;
        for (int setbacks = 0; ; )
        {
            double residual = solver.Improve(x, asked) ?? work.Polish(x);
            if (_tally.Paused)
            {
                onPause(x);
                if (residual > target && !_tally.AtLimit)
                    continue;
            }

            if (residual <= target || _tally.AtLimit || (solver is Power && (work.Alpha < 1 || residual >= previous)))
                return residual;
            asked *= Math.Clamp(0.8 * target / residual, 0.1, 0.7);
            if (residual > previous / 2 && solver is not Power && ++setbacks == 2)
            {
                if (residual > 16 * certificate.Rounding)
                    _tally.Remarks.Add($"{options.Method} stalled or broke down, and Power finished the solve");
                solver = new Power(work);
                asked = target;
            }

            previous = residual;
        }
    }
}

using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>
/// Drives a solver until the certificate is satisfied. A solver that stops short is asked for more, and
/// one that gets no further hands over to Power, which always converges.
/// </summary>
internal sealed class Convergence(Workspace work, ISolver solver, Certificate certificate, RankOptions options)
{
    private readonly Tally _tally = work.Tally;

    public RankResult Run(Vector x)
    {
        if (options.Iterations == 0)
        {
            using Vector copy = x.Clone();
            double first = work.Polish(copy);
            return Result(x, StopReason.StepsTaken, first, certificate.BeforeStep(first));
        }

        double residual = options.Iterations is null ? Reach(x, certificate.Target(options.Tolerance)) : TakeSteps(x);
        RankResult result = Result(x, StopReason.StepsTaken, residual, certificate.AfterStep(residual));
        return options.Iterations is not null ? result
            : result with { Stop = result.Converged ? StopReason.Converged : _tally.Exhausted ? StopReason.IterationCap : StopReason.RoundingLimit };
    }

    private RankResult Result(Vector x, StopReason stop, double residual, double? bound) =>
        new(x, stop) { Residual = residual, ErrorBound = bound, Converged = (bound ?? residual) <= options.Tolerance };

    private double TakeSteps(Vector x)
    {
        double residual;
        do
        {
            residual = solver.Improve(x, target: -1) ?? work.Polish(x);
        }
        while (!_tally.Exhausted);
        return residual;
    }

    private double Reach(Vector x, double target)
    {
        double asked = target, previous = double.PositiveInfinity;
        while (true)
        {
            double residual = solver.Improve(x, asked) ?? work.Polish(x);
            if (residual <= target || _tally.Exhausted || (solver is Power && work.Alpha < 1) || (solver is Power && residual >= previous))
                return residual;
            if (residual > previous / 2 && solver is not Power)
            {
                if (residual > 16 * certificate.Rounding)
                    _tally.Remarks.Add($"{options.Method} stalled or broke down at a residual of {residual:0.0e+0}, and Power finished the solve");
                (solver, asked) = (new Power(work), target);
            }
            else
            {
                asked *= Math.Clamp(target / residual, 0.1, 0.7);
            }

            previous = residual;
        }
    }
}

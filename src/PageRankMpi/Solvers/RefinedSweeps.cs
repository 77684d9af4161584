using PageRankMpi.Distribution;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Kernels.Sweeping;

namespace PageRankMpi.Solvers;

/// <summary>
/// Iterative refinement. A Power step in double precision gives r = G x − x. Accelerated Gauss-Seidel sweeps then solve
/// (I − αPᵀ) e = r in single precision, and x + e is a multiple of the answer, to about six more digits. The next
/// Power step certifies it, or starts another round.
/// </summary>
internal sealed class RefinedSweeps(
    Backend backend,
    GoogleOperator g,
    ArrangedMatrix layout,
    ConvergenceMonitor monitor,
    Acceleration acceleration
) : ISolver
{
    private readonly Correction _correction = new(backend, layout, g.Alpha, acceleration);
    private readonly NormalEquations _leastSquares = new(acceleration.Depth, smallestPivot: 1e-6);

    public string Description => $"Gauss-Seidel with Anderson({acceleration.Depth}) in mixed precision";

    public double? Improve(Vector x, double target)
    {
        long before = monitor.Iterations;

        // From x = v no step is needed, for the solution with v as its right side is a multiple of the answer.
        if (!backend.World.Any(!g.Problem.Teleport.IsSameAs(x)))
        {
            Correction.Magnify(backend.Team, x, _correction.RightSide);
            Correct(x, Round.First(g.Alpha, target));
        }

        for (double previous = double.PositiveInfinity; ; )
        {
            double residual = g.NormaliseAndStep(x, _correction.RightSide);
            if (monitor.Iterations == before)
                monitor.Step(residual, target);
            if (monitor.MustReturn || !Round.IsWorthwhile(residual, previous, target))
                return residual;
            previous = residual;
            Correct(x, Round.After(residual, g.Alpha, target));
        }
    }

    private void Correct(Vector x, Round round)
    {
        SweepNorms norms = default;
        _correction.Start();
        for (int k = 0; ; k++)
        {
            norms = _correction.Sweep(k, norms.Moved);
            if (!round.GoesOn(monitor, [norms]))
                break;
            if (acceleration.StepsAfter(k) is > 0 and int steps)
                _correction.Extrapolate(k, [.. _leastSquares.Solve(_correction.Products, steps)]);
            _correction.Publish();
        }

        _correction.Publish();
        if (double.IsFinite(norms.Size))
            _correction.AddTo(x);
    }
}

using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>
/// What the methods for A y = v share, where A = I − αPᵀ. With x = y/Σy and r = v − A y, G x − x = (r − v Σr)/Σy.
/// Preconditioning is on the right, so r is the true residual. After a breakdown or a stall the method starts
/// again from the best y so far, with other shadow vectors.
/// </summary>
internal abstract class LinearSolver : ISolver
{
    private const int Patience = 150;
    private const int MostFruitlessStarts = 3;
    private const double RoundingLevel = 1e-15;

    private readonly ConvergenceMonitor _monitor;
    private readonly Vector _best;
    private Stagnation _stagnation;
    private double _target;
    private double _estimate;
    private ulong _seed;

    protected LinearSolver(GoogleOperator g, ConvergenceMonitor monitor, IPreconditioner? preconditioner)
    {
        G = g;
        M = preconditioner;
        Space = g.Space;
        R = Space.NewVector();
        _best = Space.NewVector();
        _monitor = monitor;
    }

    protected GoogleOperator G { get; }

    protected VectorSpace Space { get; }

    protected IPreconditioner? M { get; }

    /// <summary>The residual v − A y.</summary>
    protected Vector R { get; }

    public double? Improve(Vector x, double target)
    {
        Vector y = x;
        _target = target = target < 0 ? target : Math.Max(target, RoundingLevel);
        Space.Combine(y, [G.LinearScale(x)], [x]);
        double best = TrueResidual(y);
        _best.CopyFrom(y);
        for (int fruitless = 0; fruitless < MostFruitlessStarts; )
        {
            long before = _monitor.Iterations;
            _stagnation = new Stagnation(Patience);
            _estimate = double.NaN;
            Run(y);
            if (_monitor.Iterations == before)
                _monitor.Advance(1);
            if (_estimate <= target)
                return null;

            double residual = TrueResidual(y);
            fruitless = residual < 0.999 * best ? 0 : fruitless + 1;
            if (residual < best)
            {
                best = residual;
                _best.CopyFrom(y);
            }
            else
            {
                y.CopyFrom(_best);
                TrueResidual(y);
            }

            if (_monitor.MustReturn || best <= target)
                break;
        }

        return null;
    }

    /// <summary>
    /// Improves y, whose residual is in <see cref="R"/>, until <see cref="GoesOn"/> says no or the method breaks down.
    /// </summary>
    protected abstract void Run(Vector y);

    /// <summary>Whether a number can be divided by.</summary>
    protected static bool Usable(double divisor) => double.IsFinite(divisor) && Math.Abs(divisor) > 1e-200;

    /// <summary>
    /// Counts an iteration, given ‖r‖₁ and Σy. The factor allows for Σr, which is mostly far below ‖r‖₁.
    /// </summary>
    protected bool GoesOn(double residualNorm, double mass)
    {
        _estimate = 1.2 * residualNorm / Math.Abs(mass);
        return _monitor.Step(_estimate, _target) && !_stagnation.After(_estimate);
    }

    /// <summary>result ← A x.</summary>
    protected void Multiply(Vector x, Vector result)
    {
        G.Spread(x);
        G.Multiply(result, a: -G.Alpha, b: 1);
    }

    /// <summary>M⁻¹ x: in the scratch vector, or x itself if there is no preconditioner.</summary>
    protected Vector Precondition(Vector x, Vector scratch)
    {
        M?.Apply(x, scratch);
        return M is null ? x : scratch;
    }

    /// <summary>A new random vector, the same on any number of ranks.</summary>
    protected void Randomise(Vector x) => Space.Randomise(x, ++_seed);

    /// <summary>Computes <see cref="R"/> afresh, and returns the estimate of ‖G x − x‖₁.</summary>
    protected double TrueResidual(Vector y)
    {
        G.Spread(y);
        G.Multiply(R, a: G.Alpha, b: -1, cv: 1);
        Span<double> sums = stackalloc double[2];
        Space.Reduce([Measure.L1(R), Measure.Sum(y)], sums);
        return sums[1] > 0 ? 1.2 * sums[0] / sums[1] : double.PositiveInfinity;
    }
}

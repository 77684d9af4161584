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

    private readonly Vector _best;
    private Stagnation _stagnation;
    private double _target;
    private double _estimate;
    private ulong _seed;

    protected LinearSolver(Workspace work, PreconditionerKind preconditioner)
    {
        Work = work;
        Space = work.Space;
        R = work.NewVector();
        _best = work.NewVector();
        if (preconditioner == PreconditionerKind.None)
            return;
        M = work.Own(
            new Preconditioner(work.Chain, work.Space, triangular: preconditioner == PreconditionerKind.GaussSeidel)
        );
        work.Tally.Count(() => M.Links, () => 0);
    }

    protected Workspace Work { get; }

    protected VectorSpace Space { get; }

    protected Preconditioner? M { get; }

    /// <summary>The residual v − A y.</summary>
    protected Vector R { get; }

    public double? Improve(Vector x, double target)
    {
        Vector y = x;
        _target = target = target < 0 ? target : Math.Max(target, RoundingLevel);
        Space.Combine(y, [Work.LinearScale(x)], [x]);
        double best = TrueResidual(y);
        _best.CopyFrom(y);
        for (int fruitless = 0; fruitless < MostFruitlessStarts; )
        {
            long before = Work.Tally.Iterations;
            _stagnation = new Stagnation(Patience);
            _estimate = double.NaN;
            Run(y);
            if (Work.Tally.Iterations == before)
                Work.Tally.Advance(1);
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

            if (Work.Tally.Exhausted || best <= target)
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
        return Work.Tally.Step(_estimate, _target) && !_stagnation.After(_estimate);
    }

    /// <summary>result ← A x.</summary>
    protected void Multiply(Vector x, Vector result)
    {
        Work.Operator.Spread(x);
        Work.Operator.Multiply(result, a: -Work.Alpha, b: 1);
    }

    /// <summary>M⁻¹ x: in the scratch vector, or x itself if there is no preconditioner.</summary>
    protected Vector Precondition(Vector x, Vector scratch)
    {
        M?.Apply(x, scratch);
        return M is null ? x : scratch;
    }

    /// <summary>A new random vector, the same on any number of ranks.</summary>
    protected void Randomise(Vector x)
    {
        _seed++;
        for (int row = 0; row < x.Length; row++)
            x[row] = new SplitMix(_seed, Work.Chain.Block.First + row).Fraction() - 0.5;
    }

    /// <summary>Computes <see cref="R"/> afresh, and returns the estimate of ‖G x − x‖₁.</summary>
    protected double TrueResidual(Vector y)
    {
        Work.Operator.Spread(y);
        Work.Operator.Multiply(R, a: Work.Alpha, b: -1, cv: 1);
        Span<double> sums = stackalloc double[2];
        Space.Reduce([Measure.L1(R), Measure.Sum(y)], sums);
        return sums[1] > 0 ? 1.2 * sums[0] / sums[1] : double.PositiveInfinity;
    }
}

using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>
/// The inner-outer iteration of Gleich, Gray, Greif and Lau. With S = Pᵀ + u dᵀ, each outer step solves the easier
/// problem (I − βS) x = (α − β) S x + (1 − α) v roughly. Once one inner step suffices it is the Power method.
/// </summary>
internal sealed class InnerOuter(GoogleOperator g, ConvergenceMonitor monitor) : ISolver
{
    private const double InnerTolerance = 1e-2;

    private readonly Vector _product = g.Space.NewVector();
    private readonly Vector _right = g.Space.NewVector();
    private readonly Vector _change = g.Space.NewVector();
    private bool _innerIsIdle;

    public double? Improve(Vector x, double target)
    {
        double alpha = g.Alpha;
        double beta = Math.Min(0.5, 0.6 * alpha);
        if (!_innerIsIdle)
            MultiplyByS(x);
        while (!_innerIsIdle)
        {
            g.Problem.Teleport.CopyTo(_right);
            g.Space.Combine(_right, [alpha - beta, 1 - alpha], [_product, _right]);
            int steps = 0;
            for (double inner = 1; inner >= InnerTolerance; steps++)
            {
                g.Space.Combine(x, [1, beta], [_right, _product]);
                MultiplyByS(x);
                g.Space.Combine(_change, [1, beta, -1], [_right, _product, x]);
                inner = g.Space.Reduce(Measure.L1(_change));
                if (!monitor.Step(Math.Max(inner, InnerTolerance), target: -1))
                    return null;
            }

            _innerIsIdle = steps == 1;
        }

        return new Power(g, monitor).Improve(x, target);
    }

    private void MultiplyByS(Vector x) => g.Multiply(_product, a: 1, b: 0, cu: g.Load(x).Leaked);
}

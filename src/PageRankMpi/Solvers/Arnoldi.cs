using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>
/// Arnoldi's method for the eigenvector of G, restarted from the Ritz vector every m steps. A step costs one
/// exchange and two reductions. The Ritz vector Q y has the residual h(m+1,m)·y(m)·q(m+1), whose size is known
/// without forming it. A Power step between cycles gives the true residual.
/// </summary>
internal sealed class Arnoldi : ISolver
{
    public const int DefaultRestart = 9;

    private readonly GoogleOperator _g;
    private readonly ConvergenceMonitor _monitor;
    private readonly int _restart;
    private readonly KrylovBasis _basis;
    private readonly Hessenberg _h = new();
    private readonly Vector _best;
    private readonly double[] _y;
    private readonly double[] _sums;

    public Arnoldi(GoogleOperator g, ConvergenceMonitor monitor, int restart)
    {
        _g = g;
        _monitor = monitor;
        _restart = KrylovBasis.Dimension(g.Space, restart);
        _basis = new KrylovBasis(g.Space, _restart);
        _best = g.Space.NewVector();
        _y = new double[_restart];
        _sums = new double[_restart + 1];
    }

    public double? Improve(Vector x, double target)
    {
        double best = double.PositiveInfinity;
        for (int setbacks = 0; ; )
        {
            Cycle(x, target);
            double residual = _g.NormaliseAndStep(x);
            if (residual <= target || _monitor.MustReturn)
                return residual;
            if (residual < best)
            {
                best = residual;
                setbacks = 0;
                _best.CopyFrom(x);
            }
            else if (target >= 0 && ++setbacks == 3)
            {
                // Restarted Arnoldi can cycle, as on a long chain. The caller goes on from the best vector.
                x.CopyFrom(_best);
                return best;
            }
        }
    }

    private void Cycle(Vector x, double target)
    {
        double alpha = _g.Alpha;
        _h.Clear();
        _basis[0].CopyFrom(x);
        Moments q = Load(0);
        for (int k = 0; k < _restart; k++)
        {
            // G q₀ is nearly q₀, so the first step takes (G − I) q₀: subtracting entry by entry loses nothing.
            double unit = 1 / _basis.Norm(k);
            double shift = k == 0 ? 1 : 0;
            _g.Multiply(
                _basis[k + 1],
                alpha * unit,
                -shift * unit,
                alpha * q.Leaked * unit,
                (1 - alpha) * q.Sum * unit
            );
            Span<double> h = _h.AddColumn();
            h[0] = shift;
            double size = _basis.Orthogonalise(k + 1, h);
            q = Load(k + 1);
            h[k + 1] = _basis.Norm(k + 1);

            bool invariant = !(h[k + 1] > KrylovBasis.Breakdown * size) || h[k + 1] < 1e-100;
            _h.RitzVectorAtOne(_y);
            double estimate = invariant ? 0 : q.L1 / Math.Abs(SumOfRitzVector());
            if (!_monitor.Step(2 * estimate, target) || invariant)
                break;
        }

        if (!_h.TryRitzVector(_y))
            _h.RitzVectorAtOne(_y);
        double sum = SumOfRitzVector();
        if (!double.IsNormal(sum))
            return;
        Span<double> y = _y.AsSpan(0, _h.Columns);
        foreach (ref double coordinate in y)
            coordinate /= sum;
        _basis.Expand(x, y);
    }

    private Moments Load(int k)
    {
        Moments moments = _g.Load(_basis[k]);
        _basis.Norm(k) = Math.Sqrt(moments.Squares);
        _sums[k] = moments.Sum / _basis.Norm(k);
        return moments;
    }

    private double SumOfRitzVector()
    {
        double sum = 0;
        for (int k = 0; k < _h.Columns; k++)
            sum += _y[k] * _sums[k];
        return sum;
    }
}

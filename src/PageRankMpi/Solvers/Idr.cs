using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>
/// IDR(s) in van Gijzen and Sonneveld's biorthogonal form. Each iteration is one product. A step's products with
/// all s shadow vectors are taken in one reduction, and the orthogonalisation is then done on those numbers.
/// </summary>
internal sealed class Idr : LinearSolver
{
    public const int DefaultShadow = 4;
    public const int LargestShadow = 64;

    /// <summary>
    /// ω is enlarged when r and A r are further apart than this cosine, which keeps the recurrence accurate.
    /// </summary>
    private const double LeastCosine = 0.7;

    private readonly int _s;
    private readonly Vector[] _p;
    private readonly Vector[] _g;
    private readonly Vector[] _u;
    private readonly Vector[] _terms;
    private readonly Vector _v;
    private readonly Vector _t;
    private readonly Measure[] _measures;

    /// <summary>PᵀG, which is lower triangular.</summary>
    private readonly double[,] _m;

    /// <summary>Pᵀr, and room for coefficients.</summary>
    private readonly double[] _f;
    private readonly double[] _c;
    private readonly double[] _products;

    public Idr(GoogleOperator g, ConvergenceMonitor monitor, IPreconditioner? preconditioner, int shadow)
        : base(g, monitor, preconditioner)
    {
        _s = (int)Math.Min(shadow, Space.Dimension);
        _p = Space.NewVectors(_s);
        _g = Space.NewVectors(_s);
        _u = Space.NewVectors(_s);
        _v = Space.NewVector();
        _t = Space.NewVector();
        _terms = new Vector[_s + 1];
        _measures = new Measure[_s];
        _m = new double[_s, _s];
        _f = new double[_s];
        _c = new double[_s + 1];
        _products = new double[_s];
    }

    protected override void Run(Vector y)
    {
        Array.Clear(_m);
        for (int k = 0; k < _s; k++)
        {
            Randomise(_p[k]);
            _g[k].Span.Clear();
            _u[k].Span.Clear();
            _m[k, k] = 1;
        }

        Span<double> sums = stackalloc double[3];
        for (double omega = 1; ; )
        {
            ShadowProducts(R, _f);
            for (int k = 0; k < _s; k++)
            {
                if (!AddDirection(k, omega) || !Move(y, _f[k] / _m[k, k], _u[k], _g[k]))
                    return;
                for (int i = k + 1; i < _s; i++)
                    _f[i] -= _f[k] / _m[k, k] * _m[i, k];
            }

            // Into the next, smaller space: r ← (I − ω A M⁻¹) r.
            Vector v = Precondition(R, _v);
            Multiply(v, _t);
            Space.Reduce([Measure.Dot(_t, R), Measure.Dot(_t, _t), Measure.Dot(R, R)], sums);
            double cosine = Math.Abs(sums[0]) / Math.Sqrt(sums[1] * sums[2]);
            omega = sums[0] / sums[1] * Math.Max(1, LeastCosine / cosine);
            if (!Usable(omega) || !Move(y, omega, v, _t))
                return;
        }
    }

    /// <summary>
    /// Makes uₖ and gₖ = A uₖ, with gₖ orthogonal to the shadow vectors before k. False at a breakdown.
    /// </summary>
    private bool AddDirection(int k, double omega)
    {
        Eliminate(_f, k, _s);
        CombineWith(_v, 1, R, -1, _g, k, _s); // v = r − G c
        CombineWith(_u[k], omega, Precondition(_v, _v), 1, _u, k, _s); // uₖ = ω M⁻¹ v + U c
        Multiply(_u[k], _g[k]);

        ShadowProducts(_g[k], _products);
        Eliminate(_products, 0, k);
        if (k > 0)
        {
            CombineWith(_g[k], 1, _g[k], -1, _g, 0, k);
            CombineWith(_u[k], 1, _u[k], -1, _u, 0, k);
        }

        for (int i = k; i < _s; i++)
        {
            _m[i, k] = _products[i];
            for (int j = 0; j < k; j++)
                _m[i, k] -= _m[i, j] * _c[j];
        }

        return Usable(_m[k, k]);
    }

    private bool Move(Vector y, double step, Vector direction, Vector product)
    {
        Span<double> sums = stackalloc double[2];
        Space.Combine(y, [1, step], [y, direction]);
        Space.Combine(R, [1, -step], [R, product]);
        Space.Reduce([Measure.L1(R), Measure.Sum(y)], sums);
        return GoesOn(sums[0], sums[1]);
    }

    /// <summary>Solves the part of PᵀG from one index to another for c, by forward substitution.</summary>
    private void Eliminate(double[] right, int from, int to)
    {
        for (int i = from; i < to; i++)
        {
            double sum = right[i];
            for (int j = from; j < i; j++)
                sum -= _m[i, j] * _c[j];
            _c[i] = sum / _m[i, i];
        }
    }

    /// <summary>result ← factor·x + sign·Σ cᵢ·vectorsᵢ.</summary>
    private void CombineWith(Vector result, double factor, Vector x, double sign, Vector[] vectors, int from, int to)
    {
        Span<double> factors = stackalloc double[to - from + 1];
        factors[0] = factor;
        _terms[0] = x;
        for (int i = from; i < to; i++)
        {
            factors[i - from + 1] = sign * _c[i];
            _terms[i - from + 1] = vectors[i];
        }
        Space.Combine(result, factors, _terms.AsSpan(0, factors.Length));
    }

    private void ShadowProducts(Vector x, double[] results)
    {
        for (int i = 0; i < _s; i++)
            _measures[i] = Measure.Dot(_p[i], x);
        Space.Reduce(_measures, results);
    }
}

namespace PageRankMpi.Solvers;

/// <summary>
/// The small problem of Anderson acceleration: the γ that minimises ‖fₖ + Σ γⱼ (fₖ₋ⱼ − fₖ₋ⱼ₋₁)‖₂, from the
/// products of the f's. It is solved after every sweep of every component, so it must not allocate.
/// </summary>
internal sealed class Anderson(int depth)
{
    /// <summary>
    /// Older differences are left out from the first that is this close to depending on the newer ones.
    /// </summary>
    private const double SmallestPivot = 1e-11;

    private readonly double[,] _products = new double[depth + 1, depth + 1];
    private readonly double[,] _cholesky = new double[depth, depth];
    private readonly double[] _factors = new double[depth];
    private int _count;

    public ReadOnlySpan<double> Factors => _factors.AsSpan(0, _count);

    /// <param name="products">Those of fₖ with fₖ, fₖ₋₁ and so on.</param>
    public void Update(int k, ReadOnlySpan<double> products)
    {
        int known = Math.Min(k, depth);
        for (int i = known; i > 0; i--)
        {
            for (int j = known; j > 0; j--)
                _products[i, j] = _products[i - 1, j - 1];
        }

        for (int j = 0; j <= known; j++)
            _products[0, j] = _products[j, 0] = products[j];

        for (_count = 0; _count < known && Factorise(_count); )
            _count++;
        for (int i = _count - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < _count; j++)
                _factors[i] -= _cholesky[j, i] * _factors[j];
            _factors[i] /= _cholesky[i, i];
        }
    }

    /// <summary>Adds a row to the Cholesky factor of the normal equations, and to the forward substitution.</summary>
    private bool Factorise(int i)
    {
        double right = _products[0, i + 1] - _products[0, i];
        for (int j = 0; j <= i; j++)
        {
            double sum = _products[i, j] - _products[i + 1, j] - _products[i, j + 1] + _products[i + 1, j + 1];
            for (int m = 0; m < j; m++)
                sum -= _cholesky[i, m] * _cholesky[j, m];
            if (j == i && !(sum > SmallestPivot * _products[i, i]))
                return false;
            _cholesky[i, j] = j == i ? Math.Sqrt(sum) : sum / _cholesky[j, j];
            right -= j < i ? _cholesky[i, j] * _factors[j] : 0;
        }

        _factors[i] = right / _cholesky[i, i];
        return true;
    }
}

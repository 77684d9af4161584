namespace PageRankMpi.Solvers;

/// <summary>
/// Anderson acceleration after every sweep: the γ that minimises ‖fₖ + Σ γⱼ (fₖ₋ⱼ − fₖ₋ⱼ₋₁)‖₂, from the products of
/// the f's.
/// </summary>
internal sealed class Anderson(int depth)
{
    private readonly NormalEquations _leastSquares = new(depth, smallestPivot: 1e-10);
    private readonly double[,] _products = new double[depth + 1, depth + 1];
    private readonly double[] _gram = new double[NormalEquations.At(depth + 1, 0)];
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

        for (int i = 1; i <= known; i++)
        {
            _gram[NormalEquations.At(i, 0)] = WithDifference(0, i);
            for (int j = 1; j <= i; j++)
                _gram[NormalEquations.At(i, j)] = WithDifference(j - 1, i) - WithDifference(j, i);
        }

        ReadOnlySpan<double> factors = _leastSquares.Solve(_gram, known);
        factors.CopyTo(_factors);
        _count = factors.Length;
    }

    /// <summary>The product of fₖ₋ⱼ with fₖ₋ᵢ₊₁ − fₖ₋ᵢ.</summary>
    private double WithDifference(int j, int i) => _products[j, i - 1] - _products[j, i];
}

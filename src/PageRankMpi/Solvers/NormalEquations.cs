namespace PageRankMpi.Solvers;

/// <summary>
/// The small problem of Anderson acceleration: the γ that minimises ‖f + Σ γⱼ dⱼ‖₂. It is solved after every sweep of
/// every component, so it must not allocate.
/// </summary>
/// <param name="depth">The most vectors d.</param>
/// <param name="smallestPivot">
/// Later vectors are left out, from the first whose square has only this share left that the earlier ones do not span.
/// </param>
internal sealed class NormalEquations(int depth, double smallestPivot)
{
    private readonly double[,] _cholesky = new double[depth, depth];
    private readonly double[] _factors = new double[depth];

    /// <summary>Where the product of vectors i and j ≤ i is in a lower triangle. Vector 0 is f.</summary>
    public static int At(int i, int j) => i * (i + 1) / 2 + j;

    /// <param name="gram">The lower triangle of the Gram matrix of f, d₁, d₂ and so on.</param>
    /// <param name="count">The number of vectors d.</param>
    public ReadOnlySpan<double> Solve(ReadOnlySpan<double> gram, int count)
    {
        int used = 0;
        while (used < count && Factorise(gram, used))
            used++;
        for (int i = used - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < used; j++)
                _factors[i] -= _cholesky[j, i] * _factors[j];
            _factors[i] /= _cholesky[i, i];
        }

        return _factors.AsSpan(0, used);
    }

    /// <summary>Adds a row to the Cholesky factor, and to the forward substitution.</summary>
    private bool Factorise(ReadOnlySpan<double> gram, int i)
    {
        double right = -gram[At(i + 1, 0)];
        double pivot = gram[At(i + 1, i + 1)];
        for (int j = 0; j < i; j++)
        {
            double sum = gram[At(i + 1, j + 1)];
            for (int m = 0; m < j; m++)
                sum -= _cholesky[i, m] * _cholesky[j, m];
            _cholesky[i, j] = sum / _cholesky[j, j];
            pivot -= _cholesky[i, j] * _cholesky[i, j];
            right -= _cholesky[i, j] * _factors[j];
        }

        if (!(pivot > smallestPivot * gram[At(i + 1, i + 1)]))
            return false;
        _cholesky[i, i] = Math.Sqrt(pivot);
        _factors[i] = right / _cholesky[i, i];
        return true;
    }
}

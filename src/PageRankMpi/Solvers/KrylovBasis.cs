using System.Runtime.InteropServices;
using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>
/// An orthogonal basis built by classical Gram-Schmidt, which takes all of a step's dot products in one
/// reduction. Vectors are stored as they come, with their norms beside them, which saves a pass a step.
/// </summary>
internal sealed class KrylovBasis(VectorSpace space, int dimension)
{
    /// <summary>A basis that is never restarted ends here, or when it spans the space.</summary>
    public const int Largest = 2000;

    /// <summary>
    /// If no more than this share of a new vector is left, the basis is invariant and holds the answer.
    /// </summary>
    public const double Breakdown = 1e-14;

    /// <summary>
    /// A vector is orthogonalised twice when less than this share of its squared norm is left. Errors build up in a
    /// long basis.
    /// </summary>
    private readonly double _repeatBelow = dimension > 30 ? 0.1 : 1e-4;

    private readonly List<Vector> _vectors = [];
    private readonly List<double> _norms = [];
    private readonly List<Measure> _measures = [];
    private readonly List<double> _numbers = [];

    public Vector this[int k]
    {
        get
        {
            while (_vectors.Count <= k)
            {
                _vectors.Add(space.NewVector());
                _norms.Add(0);
            }

            return _vectors[k];
        }
    }

    /// <summary>The steps in a cycle, for a restart length where 0 means never.</summary>
    public static int Dimension(VectorSpace space, int restart) =>
        (int)Math.Min(restart == 0 ? Largest : restart, space.Dimension);

    /// <summary>The 2-norm of a stored vector: qₖ is that vector divided by this. The caller sets it.</summary>
    public ref double Norm(int k) => ref CollectionsMarshal.AsSpan(_norms)[k];

    /// <summary>
    /// Makes vector k orthogonal to those before it, adding its components to h. Returns the 2-norm that it had.
    /// </summary>
    public double Orthogonalise(int k, Span<double> h)
    {
        (double before, double left) = Project(k, h);
        if (left < _repeatBelow * before)
            Project(k, h);
        return Math.Sqrt(before);
    }

    /// <summary>x ← Σ y[k]·qₖ.</summary>
    public void Expand(Vector x, ReadOnlySpan<double> y)
    {
        Span<double> factors = Numbers(y.Length);
        for (int k = 0; k < y.Length; k++)
            factors[k] = y[k] / _norms[k];
        space.Combine(x, factors, CollectionsMarshal.AsSpan(_vectors)[..y.Length]);
    }

    private (double Before, double Left) Project(int k, Span<double> h)
    {
        Vector w = this[k];
        _measures.Clear();
        for (int j = 0; j <= k; j++)
            _measures.Add(Measure.Dot(_vectors[j], w));
        Span<double> numbers = Numbers(k + 1);
        space.Reduce(CollectionsMarshal.AsSpan(_measures), numbers);

        double before = numbers[k];
        double left = before;
        for (int j = 0; j < k; j++)
        {
            double component = numbers[j] / _norms[j]; // qⱼᵀw
            h[j] += component;
            left -= component * component;
            numbers[j] = -component / _norms[j];
        }

        numbers[k] = 1;
        space.Combine(w, numbers, CollectionsMarshal.AsSpan(_vectors)[..(k + 1)]); // w ← w − Σ (qⱼᵀw) qⱼ
        return (before, left);
    }

    private Span<double> Numbers(int count)
    {
        CollectionsMarshal.SetCount(_numbers, count);
        return CollectionsMarshal.AsSpan(_numbers);
    }
}

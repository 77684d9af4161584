using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>
/// What a solver works with: a problem, its operator and vector space, and memory that lasts as long as they do.
/// </summary>
internal sealed class Workspace : IDisposable
{
    private readonly Arena _arena = new();

    public Workspace(Chain chain, RowLayout layout, Tally tally)
    {
        Chain = chain;
        Tally = tally;
        Operator = _arena.Own(new GoogleOperator(chain, layout));
        Space = _arena.Own(new VectorSpace(chain.Machine, chain.Simd, chain.Rows));
        tally.Count(
            () => Operator.Products * (double)chain.Links,
            () => Space.Flops + 5.0 * Operator.Products * chain.Rows
        );
    }

    public Chain Chain { get; }

    public double Alpha => Chain.Alpha;

    public GoogleOperator Operator { get; }

    public VectorSpace Space { get; }

    public Tally Tally { get; }

    public Vector NewVector() => _arena.New<double>(Chain.Rows);

    public Vector[] NewVectors(int count) => [.. Enumerable.Range(0, count).Select(_ => NewVector())];

    public T Own<T>(T resource)
        where T : IDisposable => _arena.Own(resource);

    /// <summary>
    /// The factor that takes a distribution x to the matching y of (I − αPᵀ) y = v. It leaves x loaded.
    /// </summary>
    public double LinearScale(Vector x) => 1 / (1 - Alpha + Alpha * Operator.Load(x).Leaked);

    /// <summary>Makes x a distribution; if a solver has left nothing of it, the teleport vector.</summary>
    public void Normalise(Vector x)
    {
        if (!Space.Normalise(x))
            Chain.Teleport.CopyTo(x);
    }

    /// <summary>
    /// Normalises x and takes one Power step. Returns the residual before the step, which bounds the error after it.
    /// </summary>
    public double Polish(Vector x)
    {
        Normalise(x);
        Operator.Load(x);
        return Operator.Step();
    }

    public void Dispose() => _arena.Dispose();
}

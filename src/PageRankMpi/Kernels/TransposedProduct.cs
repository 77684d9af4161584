namespace PageRankMpi.Kernels;

/// <summary>y ← (I − αP) x, which only BiCG needs. It pushes along the rows on one thread, then folds the slots into their owners.</summary>
internal sealed class TransposedProduct(Chain chain) : IDisposable
{
    private readonly Vector _sums = new(chain.Exchange.Slots);

    public double Links { get; private set; }

    public void Apply(Vector x, Vector y)
    {
        Span<double> sums = _sums.Span;
        sums.Clear();
        for (int row = 0; row < chain.Rows; row++)
        {
            double value = x[row];
            long link = chain.Block.Offsets[row];
            foreach (int source in chain.Block.Row(row))
                sums[source] += chain.Block.Weights is null ? value : value * chain.Block.Weights[link++];
        }

        chain.Exchange.Fold(_sums);
        for (int row = 0; row < chain.Rows; row++)
            y[row] = x[row] - chain.Alpha * (chain.Scale[row] * sums[chain.Exchange.OwnStart + row]);
        Links += chain.Block.Links;
    }

    public void Dispose() => _sums.Dispose();
}

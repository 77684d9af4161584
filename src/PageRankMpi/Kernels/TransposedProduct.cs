using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

/// <summary>
/// y ← (I − αP) x, which only BiCG needs. It pushes along the rows on one thread, then folds the slots into their
/// owners.
/// </summary>
internal sealed class TransposedProduct(Chain chain) : IDisposable
{
    private readonly Vector _sums = new(chain.Exchange.Slots);
    private readonly Vector _expanded = new(chain.Tile?.Block.Rows ?? 0);

    public double Links { get; private set; }

    public void Apply(Vector x, Vector y)
    {
        if (chain.Tile is { } tile)
        {
            x.Span.CopyTo(_expanded.Slice(tile.Targets.OwnStart, chain.Rows));
            tile.Targets.Complete(_expanded);
        }

        Push(chain.Tile?.Block ?? chain.Block, chain.Tile is null ? x : _expanded);
        chain.Exchange.Fold(_sums);
        for (int row = 0; row < chain.Rows; row++)
            y[row] = x[row] - chain.Alpha * (chain.Scale[row] * _sums[chain.Exchange.OwnStart + row]);
        Links += chain.Links;
    }

    public void Dispose()
    {
        _sums.Dispose();
        _expanded.Dispose();
    }

    private void Push(RowBlock block, Vector x)
    {
        Span<double> sums = _sums.Span;
        sums.Clear();
        for (int row = 0; row < block.Rows; row++)
        {
            double value = x[row];
            long link = block.Offsets[row];
            foreach (int source in block.Row(row))
                sums[source] += block.Weights is null ? value : value * block.Weights[link++];
        }
    }
}

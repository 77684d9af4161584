using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// For the column and grid decompositions: expand z, multiply the tile, and fold the partial sums into their owners.
/// </summary>
internal sealed unsafe class TiledProduct(Backend backend, Tile tile, bool replace)
    : LocalProduct(backend, tile.Links.Halo)
{
    private readonly Exchange _expand = backend.ExchangeFor(tile.Links.Halo);
    private readonly Exchange _fold = backend.ExchangeFor(tile.Targets);
    private readonly PartialSums _partial = new(
        backend,
        SlicedRows.Of(tile.Links, backend.Team, replace),
        tile.Targets.Columns
    );

    public override ProductCost Cost =>
        new(tile.Links.Links, _fold.Kind, tile.Expands ? _expand.Sent.And(_fold.Returned) : _fold.Returned);

    public override void Prepare()
    {
        if (tile.Expands)
            _expand.UpdateGhosts(Z);
        _partial.Compute(Z);
        _fold.AddToOwners(_partial.Sums);
    }

    public override void Sum(int window, double* sums)
    {
        int rows = Simd.RowsOf(window, tile.Targets.Rows);
        _partial.Sums.Slice((long)window * Simd.Window, rows).CopyTo(new Span<double>(sums, rows));
        new Span<double>(sums + rows, 8).Clear();
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>The exchange, then each row in one go.</summary>
internal sealed unsafe class RowProduct(Backend backend, LinkMatrix matrix, IRowSums rows)
    : LocalProduct(backend, matrix.Halo)
{
    private readonly Simd _simd = backend.Simd;
    private readonly Exchange _exchange = backend.ExchangeFor(matrix.Halo);

    public override ProductCost Cost => new(matrix.Links, _exchange.Kind, _exchange.Sent);

    public override void Prepare() => _exchange.UpdateGhosts(Z);

    public override void Sum(int window, double* sums) => rows.Sum(_simd, window, Z.Pointer, sums);
}

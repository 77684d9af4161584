using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// Multiplies by a rank's own columns while the halo is on its way, and by the others afterwards. That costs a vector's
/// round trip through memory, so it is used between hosts: within one, the exchange is the CPU's own work.
/// </summary>
internal sealed unsafe class OverlappedProduct : LocalProduct
{
    private readonly Simd _simd;
    private readonly HaloExchange _exchange;
    private readonly PartialSums _diagonalBlock;
    private readonly SlicedRows _offDiagonalBlock;

    public OverlappedProduct(Backend backend, LinkMatrix matrix, HaloExchange exchange, bool replace)
        : base(backend, matrix.Halo)
    {
        _simd = backend.Simd;
        _exchange = exchange;
        _diagonalBlock = new PartialSums(backend, Block(diagonal: true), matrix.Rows);
        _offDiagonalBlock = Block(diagonal: false);
        if (replace)
            matrix.ReleaseIfGivenAway();
        Cost = new ProductCost(matrix.Links, exchange.Kind, exchange.Sent);

        SlicedRows Block(bool diagonal) => matrix.Layouts.Get((nameof(OverlappedProduct), diagonal), () =>
            {
                using CsrMatrix block = matrix.Csr.Where(column => (column < matrix.Rows) == diagonal);
                return new SlicedRows(block, backend.Team, ColumnMap.Local(matrix.Halo), discardRows: true);
            });
    }

    public override ProductCost Cost { get; }

    public override void Prepare()
    {
        _exchange.Begin(Z);
        _diagonalBlock.Compute(Z);
        _exchange.End();
    }

    public override void Sum(int window, double* sums)
    {
        _offDiagonalBlock.Sum(_simd, window, Z.Pointer, sums);
        double** terms = stackalloc double*[] { sums, _diagonalBlock.Sums.Pointer + (long)window * Simd.Window };
        double* ones = stackalloc double[] { 1, 1 };
        _simd.Combine(sums, terms, ones, 2, Simd.RowsOf(window, _exchange.Halo.Rows));
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>An Allgather rebuilds the whole of z, and the rows read it where it arrives.</summary>
internal sealed unsafe class GatheredProduct(
    Backend backend,
    LinkMatrix matrix,
    AllgatherExchange exchange,
    bool replace
) : Product
{
    private readonly SlicedMatrix _rows = matrix.Layouts.Get(ExchangeKind.Allgather, () =>
    {
        var columns = new ColumnMap(exchange.PlaceOf, exchange.OwnStart, ZeroColumn: (int)exchange.Whole.Length - 1);
        return SlicedMatrix.Build(matrix, backend.Team, replace, columns);
    });

    public override ProductCost Cost => new(matrix.Links, exchange.Kind, exchange.BytesSent);

    public override double* Operand => exchange.Whole.Pointer + exchange.OwnStart;

    public override void Prepare() => exchange.Gather();

    public override void Sum(int window, double* sums) => _rows.Sum(backend.Simd, window, exchange.Whole.Pointer, sums);
}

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
    private readonly SlicedRows _rows = matrix.Layouts.Get(ExchangeKind.Allgather, () =>
        SlicedRows.Build(matrix, backend.Team, replace, InWholeVector(exchange))
    );

    private readonly Vector _own = backend.New<double>(matrix.Rows);

    public override ProductCost Cost => new(matrix.Links, exchange.Kind, exchange.Sent);

    public override double* Operand => _own.Pointer;

    /// <summary>
    /// The rows read the gathered vector, so the operand is free again as soon as it has been gathered.
    /// </summary>
    public override double* NextOperand => _own.Pointer;

    public override void Prepare() => exchange.Gather(_own);

    public override void Swap() { }

    public override void Sum(int window, double* sums) => _rows.Sum(backend.Simd, window, exchange.Whole, sums);

    private static ColumnMap InWholeVector(AllgatherExchange exchange) =>
        new(ZeroColumn: -1)
        {
            Length = exchange.ZeroColumn + 1L,
            OwnStart = exchange.OwnStart,
            Rewrite = window =>
            {
                for (int* column = window.Columns; column < window.Columns + window.Entries; column++)
                    *column = *column < 0 ? exchange.ZeroColumn : exchange.PlaceOf(*column);
            },
        };
}

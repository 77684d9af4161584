using PageRankMpi.Distribution;

namespace PageRankMpi.Kernels.Products;

/// <summary>The product with an <see cref="ArrangedMatrix"/>, whose vectors are in its own order.</summary>
/// <param name="isRepeated">
/// Whether many steps will follow one another, which makes a second z worth its memory.
/// </param>
internal sealed unsafe class ArrangedProduct(Backend backend, ArrangedMatrix layout, bool isRepeated) : Product
{
    private readonly Exchange _exchange = backend.ExchangeFor(layout.Matrix.Halo, ExchangeKind.Halo);
    private readonly IRowSums _rows = layout.NewRowSums(backend);
    private Vector _z = backend.New<double>(layout.OperandLength);
    private Vector _next = backend.New<double>(isRepeated ? layout.OperandLength : 0);

    public override ProductCost Cost => new(layout.Matrix.Links.Links, _exchange.Kind, _exchange.Sent);

    public override double* Operand => _z.Pointer;

    public override double* NextOperand => isRepeated ? _next.Pointer : null;

    public override int OperandWindows => layout.LiveWindows;

    public override void Prepare()
    {
        _exchange.UpdateGhosts(_z);
        layout.Publish(backend.Team, _z);
        _rows.Prepare(_z.Pointer);
    }

    public override void Sum(int window, double* sums) => _rows.Sum(backend.Simd, window, _z.Pointer, sums);

    public override void Swap() => (_z, _next) = (_next, _z);
}

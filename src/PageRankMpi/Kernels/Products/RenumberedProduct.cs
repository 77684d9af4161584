using PageRankMpi.Distribution;

namespace PageRankMpi.Kernels.Products;

/// <summary>The product with a <see cref="RenumberedMatrix"/>, whose vectors are in its own order.</summary>
/// <param name="isRepeated">
/// Whether many steps will follow one another, which makes a second z worth its memory.
/// </param>
internal sealed unsafe class RenumberedProduct(Backend backend, RenumberedMatrix layout, bool isRepeated) : Product
{
    private readonly Exchange _exchange = backend.ExchangeFor(layout.Matrix.Halo, ExchangeKind.Halo);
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
    }

    public override void Sum(int window, double* sums) => layout.Sliced.Sum(backend.Simd, window, _z.Pointer, sums);

    public override void Swap() => (_z, _next) = (_next, _z);
}

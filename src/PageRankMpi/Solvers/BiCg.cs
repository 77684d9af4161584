using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Solvers;

/// <summary>Biconjugate gradients. An iteration multiplies once by A and once by its transpose.</summary>
internal sealed class BiCg : LinearSolver
{
    private readonly TransposedProduct _transposed;
    private readonly Vector _shadow;
    private readonly Vector _p;
    private readonly Vector _shadowP;
    private readonly Vector _q;
    private readonly Vector _shadowQ;
    private readonly Vector _scratch;

    public BiCg(
        GoogleOperator g,
        ConvergenceMonitor monitor,
        IPreconditioner? preconditioner,
        TransposedProduct transposed
    )
        : base(g, monitor, preconditioner)
    {
        _transposed = transposed;
        _shadow = Space.NewVector();
        _p = Space.NewVector();
        _shadowP = Space.NewVector();
        _q = Space.NewVector();
        _shadowQ = Space.NewVector();
        _scratch = Space.NewVector();
    }

    protected override void Run(Vector y)
    {
        Span<double> sums = stackalloc double[3];
        Randomise(_shadow);
        _p.CopyFrom(R);
        _shadowP.CopyFrom(_shadow);
        for (double rho = Space.Reduce(Measure.Dot(_shadow, R)); Usable(rho); rho = sums[0])
        {
            Vector direction = Precondition(_p, _scratch);
            Multiply(direction, _q); // q = A M⁻¹ p
            _transposed.Apply(_shadowP, _shadowQ);
            M?.Apply(_shadowQ, _shadowQ, transposed: true); // q̃ = M⁻ᵀ Aᵀ p̃
            double sigma = Space.Reduce(Measure.Dot(_shadowP, _q));
            double step = rho / sigma;
            if (!Usable(sigma))
                return;

            Space.Combine(y, [1, step], [y, direction]);
            Space.Combine(R, [1, -step], [R, _q]);
            Space.Combine(_shadow, [1, -step], [_shadow, _shadowQ]);
            Space.Reduce([Measure.Dot(_shadow, R), Measure.L1(R), Measure.Sum(y)], sums);
            if (!GoesOn(sums[1], sums[2]))
                return;
            Space.Combine(_p, [1, sums[0] / rho], [R, _p]); // p = r + β p
            Space.Combine(_shadowP, [1, sums[0] / rho], [_shadow, _shadowP]);
        }
    }
}

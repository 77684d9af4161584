using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>Jacobi's method: y ← y + D⁻¹ (v − A y).</summary>
internal sealed class Jacobi(Workspace work) : LinearSolver(work, PreconditionerKind.Jacobi)
{
    protected override void Run(Vector y)
    {
        double residual;
        do
        {
            Space.Combine(y, [1, 1], [y, Precondition(R, R)]);
            residual = TrueResidual(y);
        } while (GoesOn(residual, mass: 1));
    }
}

using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>Jacobi's method: y ← y + D⁻¹ (v − A y).</summary>
internal sealed class Jacobi(GoogleOperator g, ConvergenceMonitor monitor, IPreconditioner? diagonal)
    : LinearSolver(g, monitor, diagonal)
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

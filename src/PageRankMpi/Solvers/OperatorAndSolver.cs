using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>A solver, and the operator of the problem that it solves.</summary>
/// <param name="OldRows">If both work under new numbers, the old row for each new one.</param>
internal sealed record OperatorAndSolver(GoogleOperator G, ISolver Solver, NativeArray<int>? OldRows = null)
{
    /// <summary>The solver, for vectors under the old numbers.</summary>
    public ISolver InOldOrder => OldRows is null ? Solver : new Reordered(OldRows, Solver);
}

using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

/// <summary>One rank's part of the equation x = α (Pᵀx + u dᵀx) + (1 − α) v.</summary>
/// <param name="Matrix">Pᵀ and d.</param>
/// <param name="Teleport">v.</param>
/// <param name="Dangling">u, or null if it is v.</param>
internal sealed record PageRankProblem(
    TransitionMatrix Matrix,
    double Alpha,
    ProbabilityVector Teleport,
    ProbabilityVector? Dangling = null
)
{
    /// <summary>1/(1 − α Pᵢᵢ): the inverse diagonal of I − αPᵀ.</summary>
    public Vector InverseDiagonal()
    {
        var inverse = new Vector(Matrix.Rows);
        for (int row = 0; row < Matrix.Rows; row++)
            inverse[row] = 1 / (1 - Alpha * Matrix.Diagonal(row));
        return inverse;
    }
}

using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace PageRankMpi.Solvers;

/// <summary>The (k + 1) × k matrix H of the Arnoldi relation A Qₖ = Qₖ₊₁ H, which grows by a column a step.</summary>
internal sealed class Hessenberg
{
    private readonly List<double> _entries = [];

    public int Columns { get; private set; }

    public double this[int row, int column] => row > column + 1 ? 0 : Column(column)[row];

    /// <summary>Rows 0 to column + 1.</summary>
    public Span<double> Column(int column) =>
        CollectionsMarshal.AsSpan(_entries).Slice(column * (column + 3) / 2, column + 2);

    public Span<double> AddColumn()
    {
        CollectionsMarshal.SetCount(_entries, _entries.Count + Columns + 2);
        Column(Columns).Clear();
        return Column(Columns++);
    }

    public void Clear()
    {
        _entries.Clear();
        Columns = 0;
    }

    /// <summary>
    /// The Ritz vector for a Ritz value of 1, by Hyman's recurrence up the rows of (H − I) y = 0. The true
    /// Ritz value tends to 1 with the residual, so this tells when to stop without solving an eigenproblem.
    /// </summary>
    public void RitzVectorAtOne(Span<double> y)
    {
        y[Columns - 1] = 1;
        for (int row = Columns - 1; row > 0; row--)
        {
            double sum = y[row];
            for (int column = row; column < Columns; column++)
                sum -= this[row, column] * y[column];
            y[row - 1] = sum / this[row, row - 1];
        }
    }

    /// <summary>
    /// The eigenvector of the square part whose eigenvalue is real and nearest to 1. False if there is none.
    /// </summary>
    public bool TryRitzVector(Span<double> y)
    {
        Evd<double> evd;
        try
        {
            evd = Matrix<double>
                .Build.Dense(Columns, Columns, (row, column) => this[row, column])
                .Evd(Symmetricity.Asymmetric);
        }
        catch (MathNet.Numerics.NonConvergenceException)
        {
            return false;
        }

        int nearest = 0;
        for (int k = 1; k < Columns; k++)
            nearest = (evd.EigenValues[k] - 1).Magnitude < (evd.EigenValues[nearest] - 1).Magnitude ? k : nearest;
        if (evd.EigenValues[nearest].Imaginary != 0)
            return false;
        for (int row = 0; row < Columns; row++)
            y[row] = evd.EigenVectors[row, nearest];
        return true;
    }
}

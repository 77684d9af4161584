using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels.Sweeping;

namespace PageRankMpi.Kernels;

internal enum PreconditionerKind
{
    None,
    Jacobi,
    GaussSeidel,
}

/// <summary>An M that is near to I − αPᵀ and easy to invert. Applying it needs no exchange.</summary>
internal interface IPreconditioner
{
    static IPreconditioner? Create(PreconditionerKind kind, Backend backend, GoogleOperator g) =>
        kind switch
        {
            PreconditionerKind.Jacobi => new JacobiPreconditioner(g.Space, backend.Own(g.Problem.InverseDiagonal())),
            PreconditionerKind.GaussSeidel => new GaussSeidelPreconditioner(backend, g.Problem),
            _ => null,
        };

    /// <summary>y ← M⁻¹ x, or M⁻ᵀ x. They may be the same vector.</summary>
    void Apply(Vector x, Vector y, bool transposed = false);
}

/// <summary>M is the diagonal.</summary>
internal sealed class JacobiPreconditioner(VectorSpace space, Vector inverseDiagonal) : IPreconditioner
{
    public void Apply(Vector x, Vector y, bool transposed = false) => space.Times(y, x, inverseDiagonal);
}

/// <summary>M is the lower triangle within each thread's rows.</summary>
internal sealed class GaussSeidelPreconditioner : IPreconditioner
{
    private readonly Backend _backend;
    private readonly double _alpha;
    private readonly Vector _inverseDiagonal;
    private readonly Ranges _shares;

    /// <summary>The strictly lower triangle of each thread's diagonal block of Pᵀ.</summary>
    private readonly CsrMatrix _lower;

    private readonly Action<int> _forward;
    private readonly Action<int> _backward;
    private Vector? _in;
    private Vector? _out;

    public GaussSeidelPreconditioner(Backend backend, PageRankProblem problem)
    {
        TransitionMatrix matrix = problem.Matrix;
        _backend = backend;
        _alpha = problem.Alpha;
        _inverseDiagonal = backend.Own(problem.InverseDiagonal());
        _shares = ThreadShares.Cut(matrix.Csr, backend.Team);
        _lower = matrix.Layouts.Get((nameof(LowerTriangles), matrix, _shares.Parts), () =>
            LowerTriangles(matrix, _shares)
        );
        _forward = Forward;
        _backward = Backward;
    }

    public void Apply(Vector x, Vector y, bool transposed = false)
    {
        _in = x;
        _out = y;
        _backend.Team.Run(transposed ? _backward : _forward);
        _backend.Work.Links += _lower.Links;
    }

    private static CsrMatrix LowerTriangles(TransitionMatrix matrix, Ranges shares)
    {
        CsrMatrix csr = matrix.Csr;
        var lower = new CsrMatrix(weighted: true);
        for (int thread = 0; thread < shares.Parts; thread++)
        {
            int first = shares.Starts[thread];
            for (int row = first; row < shares.Starts[thread + 1]; row++)
            {
                for (long link = csr.Offsets[row]; link < csr.Offsets[row + 1]; link++)
                {
                    int column = csr.Columns[link];
                    if (column >= first && column < row)
                        lower.Add(column, matrix.Scale[column] * csr.WeightOf(link));
                }

                lower.EndRow();
            }
        }

        return lower;
    }

    private unsafe void Forward(int thread)
    {
        if (thread >= _shares.Parts)
            return;
        double* x = _in!.Pointer;
        double* y = _out!.Pointer;
        double* values = _lower.Weights!.Pointer;
        double* inverse = _inverseDiagonal.Pointer;
        int* columns = _lower.Columns.Pointer;
        long* offsets = _lower.Offsets.Pointer;
        for (int row = _shares.Starts[thread], end = _shares.Starts[thread + 1]; row < end; row++)
        {
            double sum = 0;
            for (long link = offsets[row]; link < offsets[row + 1]; link++)
                sum += values[link] * y[columns[link]];
            y[row] = (x[row] + _alpha * sum) * inverse[row];
        }
    }

    private void Backward(int thread)
    {
        if (thread >= _shares.Parts)
            return;
        int first = _shares.Starts[thread];
        int rows = _shares.Counts[thread];
        Vector y = _out!;
        _in!.Slice(first, rows).CopyTo(y.Slice(first, rows));
        for (int row = first + rows - 1; row >= first; row--)
        {
            y[row] *= _inverseDiagonal[row];
            double passed = _alpha * y[row];
            for (long link = _lower.Offsets[row]; link < _lower.Offsets[row + 1]; link++)
                y[_lower.Columns[link]] += _lower.Weights![link] * passed;
        }
    }
}

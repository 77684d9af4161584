using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

internal enum PreconditionerKind
{
    None,
    Jacobi,
    GaussSeidel,
}

/// <summary>
/// M ≈ I − αPᵀ: its diagonal, or its lower triangle within each thread's rows. Applying M⁻¹ needs no exchange.
/// </summary>
internal sealed class Preconditioner : IDisposable
{
    private readonly Chain _chain;
    private readonly VectorSpace _space;
    private readonly Vector _inverseDiagonal;
    private readonly Partition? _shares;

    /// <summary>Each thread's strictly lower triangle of αPᵀ, by rows.</summary>
    private readonly RowBlock[] _lower = [];

    private readonly Action<int> _forward;
    private readonly Action<int> _backward;
    private Vector? _in;
    private Vector? _out;

    public Preconditioner(Chain chain, VectorSpace space, bool triangular)
    {
        _chain = chain;
        _space = space;
        _inverseDiagonal = chain.InverseDiagonal();
        _forward = Forward;
        _backward = Backward;
        if (!triangular)
            return;
        _shares = chain.ThreadShares();
        _lower = [.. Enumerable.Range(0, _shares.Parts).Select(LowerTriangle)];
    }

    /// <summary>The links gone over so far.</summary>
    public double Links { get; private set; }

    /// <summary>y ← M⁻¹ x, or M⁻ᵀ x. They may be the same vector.</summary>
    public void Apply(Vector x, Vector y, bool transposed = false)
    {
        if (_shares is null)
        {
            _space.Times(y, x, _inverseDiagonal);
            return;
        }

        _in = x;
        _out = y;
        _chain.Machine.Team.Run(transposed ? _backward : _forward);
        foreach (RowBlock lower in _lower)
            Links += lower.Links;
    }

    public void Dispose()
    {
        _inverseDiagonal.Dispose();
        Array.ForEach(_lower, lower => lower.Dispose());
    }

    private RowBlock LowerTriangle(int thread)
    {
        RowBlock block = _chain.Block;
        int first = _shares!.Starts[thread];
        NativeArray<long> offsets = new(1);
        NativeArray<int> columns = new(0);
        Vector values = new(0);
        for (int row = first; row < _shares.Starts[thread + 1]; row++)
        {
            for (long link = block.Offsets[row]; link < block.Offsets[row + 1]; link++)
            {
                int source = block.Sources[link] - _chain.Exchange.OwnStart;
                if (source < first || source >= row)
                    continue;
                columns.Add(source);
                values.Add(_chain.Alpha * (_chain.Scale[source] * (block.Weights?[link] ?? 1)));
            }

            offsets.Add(columns.Length);
        }

        return new RowBlock(_shares, thread, offsets, columns, values);
    }

    private unsafe void Forward(int thread)
    {
        if (thread >= _lower.Length)
            return;
        RowBlock lower = _lower[thread];
        double* x = _in!.Pointer;
        double* y = _out!.Pointer;
        double* values = lower.Weights!.Pointer;
        double* inverse = _inverseDiagonal.Pointer;
        int* columns = lower.Sources.Pointer;
        long link = 0;
        for (int row = lower.First; row < lower.First + lower.Rows; row++)
        {
            double sum = x[row];
            for (long end = lower.Offsets[row - lower.First + 1]; link < end; link++)
                sum += values[link] * y[columns[link]];
            y[row] = sum * inverse[row];
        }
    }

    private void Backward(int thread)
    {
        if (thread >= _lower.Length)
            return;
        RowBlock lower = _lower[thread];
        Vector y = _out!;
        _in!.Slice(lower.First, lower.Rows).CopyTo(y.Slice(lower.First, lower.Rows));
        for (int row = lower.Rows - 1; row >= 0; row--)
        {
            double value = y[lower.First + row] *= _inverseDiagonal[lower.First + row];
            for (long link = lower.Offsets[row]; link < lower.Offsets[row + 1]; link++)
                y[lower.Sources[link]] += lower.Weights![link] * value;
        }
    }
}

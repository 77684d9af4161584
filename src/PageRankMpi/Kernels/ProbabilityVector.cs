namespace PageRankMpi.Kernels;

/// <summary>
/// This rank's part of a distribution over the pages: the teleport vector v or the dangling vector u.
/// The uniform one is a single window long, and so costs the multiply no memory traffic.
/// </summary>
internal sealed unsafe class ProbabilityVector : IDisposable
{
    private readonly Vector _values;
    private readonly int _rows;

    /// <summary>Takes over a vector that sums to 1.</summary>
    public ProbabilityVector(Vector values)
        : this(values, (int)values.Length) { }

    private ProbabilityVector(Vector values, int rows)
    {
        _values = values;
        _rows = rows;
    }

    public bool IsUniform { get; private init; }

    public double this[int row] => _values[IsUniform ? 0 : row];

    public static ProbabilityVector Uniform(int rows, long pages)
    {
        // A window of 1/n and then zeros, so that a short last window can end where the zeros begin.
        var window = new Vector(Simd.Window);
        window.Span.Fill(1.0 / pages);
        return new ProbabilityVector(window, rows) { IsUniform = true };
    }

    public double* Window(int window) =>
        _values.Pointer + (IsUniform ? Simd.Window - Simd.RowsOf(window, _rows) : (long)window * Simd.Window);

    public void CopyTo(Vector x)
    {
        if (IsUniform)
            x.Span.Fill(_values[0]);
        else
            x.CopyFrom(_values);
    }

    public bool IsSameAs(Vector x) =>
        IsUniform ? !x.Span.ContainsAnyExcept(_values[0]) : x.Span.SequenceEqual(_values.Span);

    /// <summary>The same distribution with the own rows in another order.</summary>
    public ProbabilityVector Permuted(NativeArray<int> rows) =>
        new(IsUniform ? _values.Clone() : _values.Gather(rows), _rows) { IsUniform = IsUniform };

    public void Dispose() => _values.Dispose();
}

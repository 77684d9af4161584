namespace PageRankMpi.Kernels;

/// <summary>
/// This rank's part of a distribution over the pages: the teleport vector v or the dangling vector u.
/// The uniform one is a single window long, and so costs the multiply no memory traffic.
/// </summary>
internal sealed unsafe class Jump : IDisposable
{
    private readonly Vector _values;
    private readonly int _rows;

    /// <summary>Takes over a vector that sums to 1.</summary>
    public Jump(Vector values)
    {
        _values = values;
        _rows = (int)values.Length;
    }

    /// <summary>The uniform distribution.</summary>
    public Jump(int rows, int pages)
    {
        // A window of 1/n and then zeros, so that a short last window can end where the zeros begin.
        _values = new Vector(Simd.Window);
        _rows = rows;
        IsUniform = true;
        _values.Span.Fill(1.0 / pages);
    }

    public bool IsUniform { get; }

    public double this[int row] => _values[IsUniform ? 0 : row];

    public double* Window(int window) =>
        _values.Pointer
        + (IsUniform ? Simd.Window - Math.Min(Simd.Window, _rows - window * Simd.Window) : (long)window * Simd.Window);

    public void CopyTo(Vector x)
    {
        if (IsUniform)
            x.Span.Fill(_values[0]);
        else
            x.CopyFrom(_values);
    }

    public void Dispose() => _values.Dispose();
}

namespace PageRankMpi.Solvers;

/// <summary>A method for x = G x. It is not trusted: the certificate judges what it leaves.</summary>
internal interface ISolver
{
    /// <summary>
    /// Improves a distribution x until ‖G x − x‖₁ seems to be within the target, the iterations run out, or the
    /// method can get no further. It takes at least one iteration, and may leave x at any positive scale.
    /// </summary>
    /// <returns>If its last act was a Power step, that step's residual, which spares the certificate one.</returns>
    double? Improve(Vector x, double target);

    /// <summary>The method in words, if it has more to say than its name.</summary>
    string? Description => null;
}

/// <summary>Tells when a residual has stopped falling.</summary>
internal struct Stagnation(int patience)
{
    private double _best = double.PositiveInfinity;
    private int _since;

    public bool After(double residual)
    {
        _since = residual < _best ? 0 : _since + 1;
        _best = Math.Min(_best, residual);
        return _since >= patience || !double.IsFinite(residual);
    }
}

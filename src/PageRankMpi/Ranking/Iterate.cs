namespace PageRankMpi.Ranking;

/// <summary>
/// The scores so far. A solver may want them in another order than the graph's. They are permuted only when the other
/// order is asked for, which also ends the life of the vector that was handed out before.
/// </summary>
internal sealed class Iterate : IDisposable
{
    private readonly NativeArray<int>? _oldRows;
    private Vector _x;
    private bool _isInGraphOrder;

    private Iterate(Vector x, NativeArray<int>? oldRows, bool isInGraphOrder)
    {
        _x = x;
        _oldRows = oldRows;
        _isInGraphOrder = isInGraphOrder;
    }

    /// <param name="x">It is taken over.</param>
    /// <param name="oldRows">The graph's row for each of the solver's, or null if they are the same.</param>
    public static Iterate InGraphOrder(Vector x, NativeArray<int>? oldRows) => new(x, oldRows, true);

    /// <inheritdoc cref="InGraphOrder"/>
    public static Iterate InSolverOrder(Vector x, NativeArray<int>? oldRows) => new(x, oldRows, false);

    public Vector ForSolver()
    {
        if (_oldRows is not null && _isInGraphOrder)
            Become(_x.Gather(_oldRows));
        return _x;
    }

    public Vector ForGraph()
    {
        if (_oldRows is not null && !_isInGraphOrder)
        {
            var scores = new Vector(_x.Length);
            _x.Scatter(_oldRows, scores);
            Become(scores);
        }

        return _x;
    }

    /// <summary>Hands the scores to the caller for good, in the graph's order.</summary>
    public Vector Release()
    {
        Vector scores = ForGraph();
        _x = new Vector(0);
        return scores;
    }

    public void Dispose() => _x.Dispose();

    private void Become(Vector permuted)
    {
        _x.Dispose();
        _x = permuted;
        _isInGraphOrder = !_isInGraphOrder;
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// y ← (I − αP) x, which only BiCG needs. It pushes along the rows on one thread, then adds what has reached the ghosts
/// to their owners.
/// </summary>
internal sealed class TransposedProduct
{
    private readonly PageRankProblem _problem;
    private readonly WorkCounter _work;
    private readonly CsrMatrix _links;
    private readonly Exchange _columns;
    private readonly Vector _sums;

    /// <summary>With a tile, x is needed for its rows, which are other ranks' pages too.</summary>
    private readonly Exchange? _tileRows;
    private readonly Vector _expanded;

    public TransposedProduct(Backend backend, PageRankProblem problem)
    {
        _problem = problem;
        _work = backend.Work;
        LinkMatrix matrix = problem.Matrix.Links;
        if (backend.Decomposition != Decomposition.Rows)
        {
            var tile = Tile.Of(backend.Machine, matrix, backend.Decomposition);
            matrix = tile.Links;
            _tileRows = backend.ExchangeFor(tile.Targets);
        }

        _links = matrix.Csr;
        _columns = backend.ExchangeFor(matrix.Halo);
        _sums = backend.New<double>(matrix.Halo.Columns);
        _expanded = backend.New<double>(_tileRows?.Halo.Columns ?? 0);
    }

    public void Apply(Vector x, Vector y)
    {
        if (_tileRows is not null)
        {
            x.Span.CopyTo(_expanded.Span);
            _tileRows.UpdateGhosts(_expanded);
        }

        Push(_tileRows is null ? x : _expanded);
        _columns.AddToOwners(_sums);
        for (int row = 0; row < x.Length; row++)
            y[row] = x[row] - _problem.Alpha * (_problem.Matrix.Scale[row] * _sums[row]);
        _work.Links += _links.Links;
    }

    private void Push(Vector x)
    {
        Span<double> sums = _sums.Span;
        sums.Clear();
        for (int row = 0; row < _links.Rows; row++)
        {
            double value = x[row];
            long link = _links.Offsets[row];
            foreach (int column in _links.Row(row))
                sums[column] += _links.Weights is null ? value : value * _links.Weights[link++];
        }
    }
}

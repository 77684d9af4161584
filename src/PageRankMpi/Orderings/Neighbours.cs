using PageRankMpi.Graphs;

namespace PageRankMpi.Orderings;

/// <summary>
/// Each row's neighbours within its rank, along its links out, its links in or both, listed in a given order of the
/// rows.
/// </summary>
internal sealed class Neighbours : IDisposable
{
    private readonly NativeArray<long> _offsets;
    private readonly NativeArray<int> _rows = new(0);

    public Neighbours(CsrMatrix matrix, NativeArray<int> order, bool forwards, bool backwards)
    {
        // Going through the rows in order, and entering each in the lists of those that have it for a neighbour, sorts
        // every list.
        using Neighbours? targets = backwards ? new Neighbours(matrix, order, forwards: true, backwards: false) : null;
        _offsets = new NativeArray<long>(matrix.Rows + 2L);
        ForEachPair((owner, _) => _offsets[owner + 2]++);
        for (long row = 2; row < _offsets.Length; row++)
            _offsets[row] += _offsets[row - 1];
        _rows.Resize(_offsets[matrix.Rows + 1]);
        ForEachPair((owner, row) => _rows[_offsets[owner + 1]++] = row);

        void ForEachPair(Action<int, int> enter)
        {
            foreach (int row in order.Span)
            {
                foreach (int column in forwards ? matrix.Row(row) : [])
                {
                    if (column < matrix.Rows)
                        enter(column, row);
                }

                foreach (int target in targets is null ? [] : targets.Of(row))
                    enter(target, row);
            }
        }
    }

    public ReadOnlySpan<int> Of(int row) => _rows.Slice(_offsets[row], _offsets[row + 1] - _offsets[row]);

    public void Dispose()
    {
        _offsets.Dispose();
        _rows.Dispose();
    }
}

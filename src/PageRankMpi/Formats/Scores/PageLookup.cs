using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Scores;

/// <summary>Finds pages by their labels, each rank among its own.</summary>
internal sealed class PageLookup : IDisposable
{
    private readonly Graph _graph;
    private readonly NameTable _names = new();
    private readonly NativeArray<int> _rows = new(0);

    public PageLookup(Graph graph)
    {
        _graph = graph;
        for (int row = 0; graph.Labels is TextLabels && row < graph.Rows; row++)
        {
            if (_names.Intern(graph.Labels.Of(row, [])) == _rows.Length)
                _rows.Add(row);
        }
    }

    /// <summary>
    /// Gives the row and weight of each of a batch's pages that is this rank's. Returns the places of those that no
    /// rank has.
    /// </summary>
    public int[] Match(WeightedPages batch, Action<int, double> found)
    {
        long[] known = new long[(batch.Count + 63) / 64];
        for (int i = 0; i < batch.Count; i++)
        {
            if (RowOf(batch.Name(i)) is not (>= 0 and int row))
                continue;
            found(row, batch.Weights[i]);
            known[i / 64] |= 1L << i;
        }

        _graph.Machine.World.AllReduce(known, Reduction.BitwiseOr);
        return [.. Enumerable.Range(0, batch.Count).Where(i => (known[i / 64] & (1L << i)) == 0)];
    }

    public void Dispose()
    {
        _names.Dispose();
        _rows.Dispose();
    }

    private int RowOf(ReadOnlySpan<byte> name)
    {
        if (_graph.Labels is not NumberedLabels numbered)
            return _names.Find(name) is >= 0 and int index ? _rows[index] : -1;
        long number = NameOrder.AsInteger(name);
        long row = number - numbered.FirstOwn;
        return number >= 0 && row >= 0 && row < _graph.Rows ? (int)row : -1;
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Scores;

/// <summary>
/// Finds pages by their labels, each rank among its own. The first few batches are found in a pass over the labels,
/// which takes no memory. A longer file is worth a table of them all.
/// </summary>
internal sealed class PageLookup(Graph graph) : IDisposable
{
    private const int MostPasses = 4;
    private const int Absent = -1;
    private const int Ambiguous = -2;

    private readonly NativeArray<int> _rows = new(0);
    private NameTable _names = new();
    private int _batches;

    /// <summary>
    /// Gives the row and weight of each of a batch's pages that is this rank's. Returns the places of those that no
    /// rank has.
    /// </summary>
    public int[] Match(WeightedPages batch, Action<int, double> found)
    {
        if (graph.Labels is not NumberedLabels && _batches++ <= MostPasses)
            Index(_batches <= MostPasses ? batch : null);

        long[] pages = new long[batch.Count];
        for (int i = 0; i < batch.Count; i++)
        {
            int row = RowOf(batch.Name(i));
            if (row >= 0)
                found(row, batch.Weights[i]);
            if (row != Absent)
                pages[i] = row == Ambiguous ? 2 : 1;
        }

        graph.Machine.World.AllReduce(pages, Reduction.Sum);
        if (Array.FindIndex(pages, count => count > 1) is >= 0 and int shared)
        {
            throw new InputException(
                $"found several pages called {Printable.Quote(batch.Name(shared))} in {ReadSetting.Names}, expected one"
            );
        }
        return [.. Enumerable.Range(0, batch.Count).Where(i => pages[i] == 0)];
    }

    public void Dispose()
    {
        _names.Dispose();
        _rows.Dispose();
    }

    /// <summary>Finds the rows of a batch's names, or with no batch, of all names.</summary>
    private void Index(WeightedPages? batch)
    {
        _names.Dispose();
        _names = new NameTable();
        for (int i = 0; i < batch?.Count; i++)
            _names.Intern(batch.Name(i));
        _rows.Resize(_names.Names.Count);
        _rows.Span.Fill(Absent);
        graph.Labels.ForEach(graph.Rows, (row, label) =>
        {
            int name = batch is null ? _names.Intern(label) : _names.Find(label);
            if (name == _rows.Length)
                _rows.Add(row);
            else if (name >= 0)
                _rows[name] = _rows[name] == Absent ? row : Ambiguous;
        });
    }

    private int RowOf(ReadOnlySpan<byte> name)
    {
        if (graph.Labels is not NumberedLabels numbered)
            return _names.Find(name) is >= 0 and int index ? _rows[index] : Absent;
        long number = NameOrder.AsInteger(name);
        long row = number - numbered.FirstOwn;
        return number >= 0 && row >= 0 && row < graph.Rows ? (int)row : Absent;
    }
}

namespace PageRankMpi;

/// <summary>
/// The rows of pages that come and go. The first graph's pages keep their rows for good, and the rows of later ones are
/// used again.
/// </summary>
internal sealed class ChangingPages<TPage>(PageIndex<TPage> first)
    where TPage : notnull
{
    private readonly HashSet<int> _absent = [];
    private readonly Dictionary<TPage, int> _laterRows = [];
    private readonly List<TPage> _later = [];
    private readonly Stack<int> _free = [];

    public int Count => first.Count + _later.Count - _absent.Count;

    /// <summary>The rows that are pages, rising.</summary>
    public IEnumerable<int> Rows => Enumerable.Range(0, first.Count + _later.Count).Where(Has);

    /// <summary>The first graph's pages if nothing has changed, and else a list that no later change touches.</summary>
    public PageIndex<TPage> Snapshot()
    {
        if (_absent.Count == 0 && _later.Count == 0)
            return first;
        return new FixedPages<TPage>([.. Rows.Select(PageOf)]);
    }

    public TPage PageOf(int row) => row < first.Count ? first[row] : _later[row - first.Count];

    /// <summary>The row of a page, or -1.</summary>
    public int RowOf(TPage page)
    {
        int row = first.RowOf(page);
        if (row < 0)
            return _laterRows.GetValueOrDefault(page, -1);
        return Has(row) ? row : -1;
    }

    /// <summary>Gives a row to a page that has none.</summary>
    /// <param name="addRow">Makes a row after the last, if none is free.</param>
    public int Add(TPage page, Func<int> addRow)
    {
        int row = first.RowOf(page);
        if (row < 0)
        {
            if (_free.TryPop(out row))
            {
                _later[row - first.Count] = page;
            }
            else
            {
                row = addRow();
                _later.Add(page);
            }

            _laterRows.Add(page, row);
        }

        _absent.Remove(row);
        return row;
    }

    public void Remove(int row)
    {
        _absent.Add(row);
        if (row < first.Count)
            return;
        _laterRows.Remove(PageOf(row));
        _free.Push(row);
    }

    private bool Has(int row) => !_absent.Contains(row);
}

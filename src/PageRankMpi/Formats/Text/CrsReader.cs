using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads the compressed row storage of Andersson and Ekström: <c>n n nnz</c>, then the row pointers, the column
/// indices and the values, with row = source. Their crawler counts pointers from 1 and columns from 0.
/// </summary>
internal sealed class CrsReader(Reading reading)
{
    private readonly TokenReader _tokens = new(reading.File);
    private long _pages;
    private long _entries;
    private long _pointerBase;
    private long _lowestColumn = long.MaxValue;
    private long _highestColumn = -1;

    /// <summary>A square size, and under it a line of rising pointers that is as long as the size says.</summary>
    public static bool Recognises(TextSample sample)
    {
        if (
            sample.Lines is not [SampleLine first, SampleLine second, ..]
            || first.Split() is not [string rows, string columns, string entries]
            || rows != columns
            || !long.TryParse(rows, out long pages)
            || !long.TryParse(entries, out long links)
        )
        {
            return false;
        }

        string[] pointers = second.Split();
        if (pointers[0] is not ("0" or "1") || !pointers.All(TextSample.IsInteger))
            return false;
        return pointers.Length > 3
            || (
                pointers.Length == pages + 1
                && sample.IsAll
                && sample.Lines.Count <= 4
                && pointers[^1] == $"{links + (pointers[0] == "1" ? 1 : 0)}"
                && sample.Lines.Skip(2).All(line => line.Split().Length == links)
            );
    }

    public static Contents Read(Reading reading) => new CrsReader(reading).Read();

    private Contents Read()
    {
        ICommunicator world = reading.World;
        bool weighted = reading.UseWeights(present: true);
        using NativeArray<Link> entries = Dealer<Link>.Deal(world, ReadPattern);
        using Vector values = Dealer<double>.Deal(world, dealer => ReadValues(dealer, weighted));
        int pages = (int)world.Broadcast(_pages);
        int first = world.Broadcast(world.Rank == 0 ? ColumnBase() : 0);

        var list = new LinkList(weighted);
        for (long i = 0; i < entries.Length; i++)
        {
            if (values[i] != 0)
                list.Add(entries[i].Source, entries[i].Target - first, values[i]);
        }

        return new Contents(new NumberedLabels(pages, first)) { Lists = [list] };
    }

    private void ReadPattern(Dealer<Link> dealer)
    {
        _pages = _tokens.Integer(0, RowBlock.MaxPages, "the number of rows");
        _tokens.Integer(_pages, _pages, "as many columns as rows");
        _entries = _tokens.Integer(0, long.MaxValue / 2, "the number of entries");

        using var pointers = new NativeArray<long>(0);
        pointers.Add(_pointerBase = _tokens.Integer(0, 1, "the first row pointer"));
        long last = _entries + _pointerBase;
        for (long row = 1; row <= _pages; row++)
        {
            pointers.Add(
                row < _pages
                    ? _tokens.Integer(pointers[row - 1], last, "a row pointer")
                    : _tokens.Integer(last, last, "the last row pointer")
            );
        }

        for (int row = 0; row < _pages; row++)
        {
            for (long entry = pointers[row]; entry < pointers[row + 1]; entry++)
            {
                // Once a column 0 or a column n has shown the base, the other is out of range.
                long lowest = reading.Options.IndexBase ?? (_highestColumn == _pages ? 1 : 0);
                long highest = _pages - 1 + (reading.Options.IndexBase ?? (_lowestColumn == 0 ? 0 : 1));
                long column = _tokens.Integer(lowest, highest, "a column index");
                _lowestColumn = Math.Min(_lowestColumn, column);
                _highestColumn = Math.Max(_highestColumn, column);
                dealer.Add(new Link(row, (int)column));
            }
        }
    }

    private void ReadValues(Dealer<double> dealer, bool weighted)
    {
        for (long entry = 0; entry < _entries; entry++)
        {
            if (
                !Fields.TryNumber(_tokens.Next(), out double value)
                || !(weighted ? Reading.IsWeight(value) : double.IsFinite(value))
            )
            {
                throw _tokens.Unexpected(
                    $"value {entry + 1} of {_entries}: a finite number{(weighted ? " that is not negative" : "")}"
                );
            }
            dealer.Add(value);
        }

        if (!_tokens.Next().IsEmpty)
            throw _tokens.Unexpected($"the end of the file after {_entries} values");
    }

    private int ColumnBase()
    {
        if (reading.Options.IndexBase is int given)
            return given;
        if (_lowestColumn == 0 || _highestColumn == _pages)
            return _lowestColumn == 0 ? 0 : 1;
        if (_entries > 0)
        {
            reading.Notes.Add(
                $"no column is 0 or {_pages}, so columns are taken to count from {_pointerBase} as the row "
                    + $"pointers do; {ReadSetting.IndexBase} says otherwise"
            );
        }
        return (int)_pointerBase;
    }
}

using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Tables;

/// <summary>Finds the row that names the columns of a table of links, in text or in a sheet.</summary>
internal static class HeaderRow
{
    /// <summary>The header is among this many first rows. Those above it are a title.</summary>
    public const int MostTitleRows = 10;

    /// <summary>The table below its header, or as it is if it has none.</summary>
    public static TableSample Split(TableSample table, ReadOptions options)
    {
        if (table.Names is not null || table.Rows.Count == 0 || options.Header == false)
            return table;
        for (int row = 0; row < Math.Min(MostTitleRows, table.Rows.Count); row++)
        {
            if (HasKnownNames(table, row, options))
                return table.Under(row);
        }

        // A title has fewer cells than the rows below it.
        int width = table.Rows.CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key;
        int first = table.Rows.FindIndex(row =>
            row.Cells.Length >= Math.Min(width, 2) && row.Cells.Length >= width - 1
        );
        if (first < MostTitleRows && StandsOut(table.Under(first)))
            return table.Under(first);
        return options.Header == true ? table.Under(0) : table;
    }

    /// <summary>
    /// Whether a row has the names that the user gave, or else the usual ones of a source and a target.
    /// </summary>
    public static bool HasKnownNames(TableSample table, int row, ReadOptions options)
    {
        string[] cells = table.Rows[row].Cells;
        string[] given = options.Columns.Names;
        if (given.Length > 0)
            return cells.Length > 1 && given.All(name => ColumnNames.Find(cells, name) >= 0);
        return ColumnNames.HasUsualEnds(cells) && (options.Header == true || !IsLink(table, table.Rows[row]));
    }

    public static bool NumbersTheColumns(string[] cells) => cells.Index().All(cell => cell.Item == $"{cell.Index}");

    public static string Note(TableSample table, string unit, string text) =>
        $"{unit} {table.HeaderNumber}, {Printable.Quote(text)}, "
        + $"is taken as a header ({ReadSetting.Header} no makes it a link)";

    /// <summary>
    /// Whether what reads like a header is a link between pages that are called 'source' and 'target'.
    /// </summary>
    private static bool IsLink(TableSample table, SampleRow row)
    {
        string[] ends = [row[ColumnNames.SourcesIn(row.Cells)[0]], row[ColumnNames.TargetsIn(row.Cells)[0]]];
        List<SampleRow> others = table.Rows.FindAll(other =>
            other.Cells.Length == row.Cells.Length && !other.Cells.SequenceEqual(row.Cells)
        );
        if (row.Cells.Any(Text.TextSample.IsNumber) || others.Exists(other => other.Cells.Take(2).Any(ends.Contains)))
            return true;
        if (!others.Exists(other => other.Number == row.Number - 1))
            return false;
        throw InputException.AtLine(
            table.File,
            row.Number,
            $"found {Printable.Quote(string.Join(' ', row.Cells))} under a line like it, "
                + $"which may be a header or a link; {ReadSetting.Header} yes or no settles it"
        );
    }

    /// <summary>Whether names that are not the usual ones differ enough from the rows below to be a header.</summary>
    private static bool StandsOut(TableSample table)
    {
        string[] names = table.Names!;
        List<SampleRow> rows = table.Rows.FindAll(row => !row.Cells.SequenceEqual(names));
        if (names.Length < 2 || rows.Count == 0)
            return false;
        var body = new TableSample(table.File, null, rows);
        CellKind[] kinds = [.. names.Select((_, column) => new ColumnProfile(body, column).Kind)];

        // pandas leaves its index without a name, and numbers the columns that have none.
        if (names is ["", _, _, ..] && kinds[0] == CellKind.Integer)
            return true;
        HashSet<string> below = [.. rows.SelectMany(row => row.Cells)];
        if (NumbersTheColumns(names))
        {
            return kinds[..2].All(kind => kind is CellKind.Text or CellKind.Url)
                && !rows.Exists(row => names.Contains(row[0]) || names.Contains(row[1]));
        }

        string[] words = [.. names.Where(name => name.Length > 0)];
        if (rows.Count < 2 || words.Any(word => ColumnProfile.KindOf(word) != CellKind.Text))
            return false;
        if (rows.TrueForAll(row => row.Cells.Take(2).All(cell => ColumnProfile.KindOf(cell) != CellKind.Text)))
            return rows[0].Cells.Length >= names.Length || kinds.Contains(CellKind.Empty) || names.Length > 2;
        if (words.Any(below.Contains))
            return false;
        bool aboveData = kinds.Any(kind => kind is not (CellKind.Text or CellKind.Empty));
        return aboveData || (AreHeaderWords(words) && !rows.Take(3).Any(row => AreHeaderWords(row.Cells)));
    }

    private static bool AreHeaderWords(string[] cells) => 2 * cells.Count(ColumnNames.IsHeaderWord) > cells.Length;
}

namespace PageRankMpi.Formats.Tables;

/// <summary>Tells which of some names are pages of the graph. Every rank calls it with the same names.</summary>
internal delegate bool[] PageTest(string[] names);

/// <summary>Finds the column of pages in a table that goes with a graph. The graph itself is the proof.</summary>
internal static class PageColumn
{
    /// <summary>The column that has the most pages in the sample, and how many. Among equals, names decide.</summary>
    public static (int Column, int Pages) Find(TableSample table, IEnumerable<int> candidates, PageTest arePages)
    {
        List<int> named = ColumnNames.PagesIn(table.Names ?? []);
        return candidates
            .Select(column =>
                (Column: column, Pages: arePages([.. table.Column(column).Distinct()]).Count(isPage => isPage))
            )
            .OrderByDescending(found => found.Pages)
            .ThenBy(found => (uint)named.IndexOf(found.Column))
            .FirstOrDefault((-1, 0));
    }

    /// <summary>The table below a row with known names, above which may stand a title; or null.</summary>
    public static TableSample? UnderKnownHeader(TableSample table, Func<string[], bool> isHeader)
    {
        if (table.Names is not null)
            return table;
        int row = table.Rows.FindIndex(row => row.Cells.Length > 1 && isHeader(row.Cells));
        bool isTitled =
            row is >= 0 and < HeaderRow.MostTitleRows
            && !table.Rows[..row].Exists(above => above.Cells.Length == table.Rows[row].Cells.Length);
        return isTitled ? table.Under(row) : null;
    }
}

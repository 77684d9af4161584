using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Tables;

/// <summary>
/// Which rows of a table are links: those that the user asks for, and those that well-known tools mean.
/// </summary>
internal static class KnownExports
{
    /// <summary>What Wikimedia's documentation calls the columns of the clickstream, which has no header.</summary>
    public static readonly string[] ClickstreamNames = ["prev", "curr", "type", "n"];

    public static bool IsClickstream(List<SampleRow> rows) =>
        rows.Count > 0
        && rows.TrueForAll(row =>
            row.Cells is [_, _, "link" or "external" or "other", string count] && Text.TextSample.IsInteger(count)
        );

    /// <summary>Gephi's column that says 'Directed' or 'Undirected' of each link, or -1.</summary>
    public static int DirectionColumn(TableSample table)
    {
        int column = table.Find("type");
        string[] cells = column < 0 ? [] : [.. table.Column(column).Where(cell => cell.Length > 0)];
        return cells.Length > 0 && cells.All(cell => cell.ToLowerInvariant() is "directed" or "undirected" or "mixed")
            ? column
            : -1;
    }

    /// <summary>Conditions on one column are alternatives, and replace what an export has for that column.</summary>
    public static RowFilter[] Filters(TableSample table, IReadOnlyList<RowCondition> conditions, List<string> notes)
    {
        ILookup<int, string> given = conditions.ToLookup(
            condition =>
                table.Find(condition.Column) is >= 0 and int column
                    ? column
                    : throw table.Lacks($"{Printable.Quote(condition.Column)} among them, for {ReadSetting.Where}"),
            condition => condition.Value
        );
        List<RowFilter> filters =
        [
            .. given
                .Where(values => !values.Contains(RowCondition.AnyValue))
                .Select(values => Filter(table, values.Key, [.. values])),
        ];

        (string tool, RowFilter[] usual) = UsualFilters(table);
        foreach (RowFilter filter in usual.Where(filter => !given.Contains(filter.Column)))
        {
            filters.Add(filter);
            string lifted = Printable.Quote($"{table.NameOf(filter.Column)}={RowCondition.AnyValue}");
            notes.Add(
                $"the table looks like {tool}, so a row counts only if {filter.Description}; "
                    + $"{ReadSetting.Where} {lifted} lifts that"
            );
        }

        return [.. filters];
    }

    private static (string Tool, RowFilter[] Filters) UsualFilters(TableSample table)
    {
        int type = table.Find("type");
        int follow = table.Find("follow");
        if (
            Has("source")
            && Has("destination")
            && (follow >= 0 || Has("anchor") || Has("status code") || Has("alt text"))
        )
        {
            List<RowFilter> filters = [];
            string[] hyperlinks = ["Hyperlink", "AHREF", "HREF"];
            string[] resources = ["Image", "IMG", "CSS", "JavaScript", "JS"];
            if (type >= 0 && table.Column(type).Intersect([.. hyperlinks, .. resources]).Any())
                filters.Add(new RowFilter(type, hyperlinks, $"{table.Describe(type)} is 'Hyperlink'"));
            if (follow >= 0 && table.Column(follow).Any(cell => bool.TryParse(cell, out _)))
                filters.Add(Filter(table, follow, ["true"]));
            return ("an export of Screaming Frog", [.. filters]);
        }

        bool hasClicks = (Has("prev") && Has("curr")) || (Has("prev_title") && Has("curr_title"));
        if (hasClicks && type >= 0 && Has("n"))
            return ("Wikipedia's clickstream", [Filter(table, type, ["link"])]);

        // APOC writes the nodes and the relationships into one table.
        if (Has("_labels") && Has("_start") && Has("_end") && type >= 0)
            return ("an export of neo4j", [new RowFilter(type, [], $"{table.Describe(type)} is filled")]);
        return ("", []);

        bool Has(string name) => table.Find(name) >= 0;
    }

    private static RowFilter Filter(TableSample table, int column, string[] values) =>
        new(column, values, $"{table.Describe(column)} is {string.Join(" or ", values.Select(Printable.Quote))}");
}

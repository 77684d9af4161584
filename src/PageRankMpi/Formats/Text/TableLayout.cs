using PageRankMpi.Formats.Tables;

namespace PageRankMpi.Formats.Text;

/// <summary>How the lines of an edge list are split into cells, and what the cells mean.</summary>
internal sealed record TableLayout(byte Separator, TableSample Table, LinkPlan Plan)
{
    public int FewestFields { get; init; } = 2;

    public int MostFields { get; init; } = 2;

    /// <summary>The line that names the columns.</summary>
    public SampleLine? Header { get; init; }

    /// <summary>Whether a later line like the header is a link, as 0,1 is among numbered pages.</summary>
    public bool HeaderMayBeALink => Table.Names is { } names && Plan.HasIntegerPages && names.All(TextSample.IsNumber);

    /// <summary>Where the rows start in the file's head.</summary>
    public int BodyStart { get; init; }

    public FieldStyle Style { get; init; }

    /// <summary>Whether a quoted field may run over several lines.</summary>
    public bool Quoted { get; init; }

    /// <summary>Whether a full row that starts with # or % is a row, and no comment.</summary>
    public bool HasMarkedNames { get; init; }

    /// <summary>If the lines end in dictionaries of attributes, the key of the weight.</summary>
    public string? WeightKey { get; init; }

    public static TableLayout Of(TextSample sample, ReadOptions options)
    {
        bool isOurs = sample.Preamble is [TextWriters.NoHeaderLine, ..];
        if (isOurs)
            options = options with { Header = false, Format = "edges", Separator = (byte)'\t' };
        if (sample.Lines.Count == 0 && options.Comments != true && sample.MarkedLines.Count > 0)
            sample = IfOnlyMarkedRows(sample, options);
        if (sample.Lines.Count == 0)
        {
            return new TableLayout(Fields.Blanks, sample.AsTable(Fields.Blanks), new LinkPlan(0, 1) { Weight = 2 })
            {
                MostFields = 3,
            };
        }

        TableLayout layout = AttributeDictionaries.LayoutOf(sample, options)
            ?? Clickstream(sample, options)
            ?? Delimited(sample, options);
        return isOurs ? layout with { Style = FieldStyle.Exact } : layout;
    }

    public static byte SeparatorOf(TextSample sample) => Separators.Of(sample).Best;

    /// <summary>In a graph of hashtags every line starts like a comment.</summary>
    private static TextSample IfOnlyMarkedRows(TextSample sample, ReadOptions options)
    {
        TextSample all = sample.WithMarkedRows(Fields.Blanks);
        return options.Comments == false || ShowsMarkedNames(sample, options.Separator ?? SeparatorOf(all))
            ? all
            : sample;
    }

    /// <summary>The titles of Wikipedia's articles may start with a quote or a percent sign.</summary>
    private static TableLayout? Clickstream(TextSample sample, ReadOptions options)
    {
        TableSample table = sample.AsTable((byte)'\t', style: FieldStyle.Verbatim);
        if (!KnownExports.IsClickstream(table.Rows))
            return null;
        table = table with { Names = KnownExports.ClickstreamNames };
        return new TableLayout(
            (byte)'\t',
            table,
            LinkColumns.Choose(table, options with { AsTyped = true }, firstTwoWillDo: true)
        )
        {
            FewestFields = table.Width,
            MostFields = table.Width,
            Style = FieldStyle.Verbatim,
            HasMarkedNames = true,
        };
    }

    private static TableLayout Delimited(TextSample sample, ReadOptions options)
    {
        bool isOurCsv =
            sample.Lines[0].Text is "source,target" or "source,target,weight"
            && options.Header != false
            && options.Separator is null or (byte)',';
        if (isOurCsv && sample.Extension == ".csv")
            options = options with { Header = true };
        byte separator = options.Separator ?? SeparatorOfHeader(sample, options) ?? SeparatorOf(sample);
        bool marked = options.Comments == false || (options.Comments is null && ShowsMarkedNames(sample, separator));
        if (marked)
            sample = sample.WithMarkedRows(separator);

        TableSample table = HeaderRow.Split(sample.AsTable(separator, keepEmpty: true), options);
        TableLayout layout = table.Names is null
            ? WithoutHeader(sample, separator, options)
            : UnderHeader(sample, separator, table, options);
        if (layout.Header is null && options.Separator is null && Separators.Of(sample).IsInDoubt)
        {
            string note =
                $"the fields are taken to be separated by '{(char)separator}'; {ReadSetting.Separator} chooses another";
            layout = layout with { Plan = layout.Plan with { Notes = [note, .. layout.Plan.Notes] } };
        }

        isOurCsv &= layout.Header is not null;
        return layout with
        {
            Plan = layout.Plan with
            {
                HasSemicolons = separator == ';',
                HasDefusedNames = isOurCsv && !options.AsTyped,
            },
            Style = isOurCsv ? FieldStyle.Exact : FieldStyle.Loose,
            HasMarkedNames = marked || (options.Comments is null && layout is { Quoted: true, Header: not null }),
        };
    }

    /// <summary>A header with known names shows the separator, whatever the other lines hold.</summary>
    private static byte? SeparatorOfHeader(TextSample sample, ReadOptions options)
    {
        TableSample[] splits = [.. "\t;,| ".Select(separator => sample.AsTable((byte)separator, keepEmpty: true))];
        for (int row = 0; options.Header != false && row < HeaderRow.MostTitleRows; row++)
        {
            int found = Array.FindIndex(splits, table =>
                row < table.Rows.Count && HeaderRow.HasKnownNames(table, row, options)
            );
            if (found >= 0)
                return "\t;,| "u8[found];
        }

        return null;
    }

    /// <summary>Whether a line that starts like a comment starts with a name that other lines link to.</summary>
    private static bool ShowsMarkedNames(TextSample sample, byte separator)
    {
        HashSet<string> targets =
        [
            .. sample.Lines.Concat(sample.MarkedLines).SelectMany(line => line.Split(separator).Skip(1).Take(1)),
        ];
        return sample.MarkedLines.Exists(line =>
            line.Split(separator) is [string source, _, ..] && targets.Contains(source)
        );
    }

    private static TableLayout UnderHeader(TextSample sample, byte separator, TableSample table, ReadOptions options)
    {
        SampleLine header = sample.Lines.First(line => line.Number == table.HeaderNumber);

        // R writes the rows' numbers with no name above them.
        if (
            table.Rows.Count > 0
            && table.Rows.TrueForAll(row => row.Cells.Length == table.Width + 1)
            && new ColumnProfile(table, 0).Rises
        )
        {
            table = table with { Names = ["", .. table.Names!] };
        }

        LinkPlan plan = LinkColumns.Choose(table, options, FirstTwoWillDo(table, separator, options));
        bool isFree =
            (options.Format is not null || options.Columns.IsGiven)
            && !ColumnNames.HasUsualEnds(table.Names!)
            && options.Columns.Names.Length == 0;
        bool mayQuote = table.Width > 3 || sample.Lines.Exists(line => line.Bytes.Contains((byte)'"'));

        // Columns at the end may lack a name, unless the names are the usual ones or could hold spaces.
        bool mayBeWider = !ColumnNames.HasUsualEnds(table.Names!) && separator != Fields.Blanks && table.Rows.Count > 0;
        int width = mayBeWider ? Math.Max(table.Width, table.Rows[0].Cells.Length) : table.Width;
        return new TableLayout(separator, table, plan)
        {
            Header = header,
            BodyStart = header.End,
            FewestFields = plan.Filters.Length > 0 ? 1 : Math.Max(plan.Source, plan.Target) + 1,
            MostFields = isFree ? int.MaxValue : width,
            Quoted = Fields.AlwaysQuotes(separator) || (mayQuote && separator != Fields.Blanks),
        };
    }

    private static TableLayout WithoutHeader(TextSample sample, byte separator, ReadOptions options)
    {
        TableSample table = sample.AsTable(separator);
        SampleLine? commentedNames = options.Header == false ? null : CommentedNames(sample, separator, table.Width);
        if (commentedNames is not null)
            table = table with { Names = commentedNames.Split(separator) };

        LinkPlan plan = LinkColumns.Choose(table, options, FirstTwoWillDo(table, separator, options));
        var layout = new TableLayout(separator, table, plan)
        {
            BodyStart = commentedNames?.End ?? 0,
            Quoted = Fields.AlwaysQuotes(separator),
            FewestFields = Math.Max(plan.Source, plan.Target) + 1,
            MostFields = int.MaxValue,
        };

        // The user's word that this is an edge list removes the doubt about further fields.
        bool isDeclared = options.Format is not null || options.Columns.IsGiven || options.Where.Count > 0;
        return isDeclared || table.Rows.Count == 0 ? layout : WithFixedWidth(layout, sample);
    }

    /// <summary>NumPy and others put the names in the last comment above the rows.</summary>
    public static SampleLine? CommentedNames(TextSample sample, byte separator, int width)
    {
        if (sample.LastOfPreamble is not { } comment)
            return null;
        SampleLine bare = comment with { Bytes = comment.Bytes.AsSpan().TrimStart("#% "u8).ToArray() };
        string[] names = bare.Split(separator);
        return names.Length == width && ColumnNames.HasUsualEnds(names) && names.All(ColumnNames.IsHeaderWord)
            ? bare
            : null;
    }

    private static bool FirstTwoWillDo(TableSample table, byte separator, ReadOptions options) =>
        options.Format is not null
        || options.Columns.IsGiven
        || separator == Fields.Blanks
        || table.Width <= 3
        || table.Rows.Count == 0
        || table.Rows[^1].Cells.Take(2).All(TextSample.IsInteger);

    /// <summary>Lines of other lengths than the first could be adjacency lists, or names with spaces in them.</summary>
    private static TableLayout WithFixedWidth(TableLayout layout, TextSample sample)
    {
        List<string[]> rows = layout.Table.Rows.ConvertAll(row => row.Cells);
        int fields = Math.Max(2, rows[0].Length);
        bool hasNumbers = rows.Exists(row => row.Length > 2 && TextSample.IsNumber(row[2]));
        bool sourcesRepeat = rows.DistinctBy(row => row[0]).Count() < rows.Count;
        bool startsWithEnds =
            layout.Table.Names is null
            && (layout.Plan.Source == 0 || ColumnProfile.KindOf(rows[0][0]) == CellKind.Text);
        bool isDoubtful = (fields > 2 && !hasNumbers) || (fields > 3 && !sourcesRepeat && sample.Preamble.Count == 0);
        if (layout.Separator == Fields.Blanks && startsWithEnds && isDoubtful)
        {
            throw InputException.AtLine(
                sample.Name,
                sample.Lines[0].Number,
                $"found {fields} fields in {Files.Printable.Quote(sample.Lines[0].Text)}, "
                    + "expected a source, a target and perhaps a weight. "
                    + $"Use {ReadSetting.Format} edges to ignore further fields, "
                    + $"{ReadSetting.Format} adjacency if they are all targets, "
                    + "or tabs between names that hold spaces"
            );
        }

        // Lines of two and three fields are links if a source comes twice, or the third field is a fraction.
        bool weightIsOptional =
            hasNumbers
            && fields <= 3
            && layout.Plan is { Source: 0, Target: 1 }
            && rows.TrueForAll(row => row.Length < 3 || TextSample.IsNumber(row[2]))
            && (sourcesRepeat || rows.Exists(row => row.Length == 3 && !TextSample.IsInteger(row[2])));
        return layout with
        {
            FewestFields =
                weightIsOptional && rows.Exists(row => row.Length == 2) ? 2 : Math.Max(fields, layout.FewestFields),
            MostFields = weightIsOptional ? 3 : fields,
        };
    }
}

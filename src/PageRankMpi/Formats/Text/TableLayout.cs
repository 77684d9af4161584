using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>Where the links are in a table of text: its separator, its header and its columns.</summary>
internal sealed record TableLayout(byte Separator)
{
    private const int MostTitleLines = 10;

    public int Source { get; init; }

    public int Target { get; init; } = 1;

    /// <summary>The column of weights, or -1.</summary>
    public int Weight { get; init; } = -1;

    public int FewestFields { get; init; } = 2;

    public int MostFields { get; init; } = 2;

    /// <summary>The line that names the columns.</summary>
    public SampleLine? Header { get; init; }

    /// <summary>Whether a quoted field may run over several lines.</summary>
    public bool Quoted =>
        Separator is (byte)',' or (byte)';'
        || (Header is not null && (MostFields > 3 || ShowsQuotes) && Separator != Fields.Blanks);

    private bool ShowsQuotes { get; init; }

    public static TableLayout Of(TextSample sample, ReadOptions options)
    {
        if (sample.Lines.Count == 0)
            return new TableLayout(Fields.Blanks) { Weight = 2, MostFields = 3 };
        if (options.Header != false && NamedColumns(sample, options) is { } named)
            return named;

        byte separator = options.Separator ?? SeparatorOf(sample);
        List<string[]> rows = [.. sample.Lines.Select(line => line.Split(separator)).Where(row => row.Length > 0)];
        SampleLine? header = null;
        if (rows.Count > 0 && (options.Header ?? IsUnnamedHeader(rows)))
        {
            header = sample.Lines.First(line => line.Split(separator).Length > 0);
            rows.RemoveAt(0);
        }

        string[] top = (header ?? sample.Lines[0]).Split(separator, keepEmpty: true);
        if (options.Columns.IsGiven)
        {
            (int source, int target, int weight) = options.Columns.Find(top, sample.Name)!.Value;
            return new TableLayout(separator)
            {
                Header = header,
                Source = source,
                Target = target,
                Weight = weight,
                FewestFields = Math.Max(source, target) + 1,
                MostFields = int.MaxValue,
            };
        }

        // The user's word that this is an edge list removes the doubt about further fields.
        bool declared = options.Format is not null;
        if (
            !declared
            && separator != Fields.Blanks
            && top.Length > 3
            && rows.Count > 0
            && !rows[^1].Take(2).All(TextSample.IsInteger)
        )
        {
            throw ColumnChoice.NotFound(sample.Name, top);
        }

        int fields = Math.Max(2, rows.FirstOrDefault()?.Length ?? 2);
        bool attributes = rows.Count > 0 && rows.All(row => row.Length > 2 && row[2].StartsWith('{'));
        bool weights = !attributes && rows.Any(row => row.Length > 2 && TextSample.IsNumber(row[2]));
        bool sourcesRepeat = rows.Select(row => row[0]).Distinct().Count() < rows.Count;
        bool free = declared || attributes;
        if (
            !free
            && separator == Fields.Blanks
            && rows.Count > 0
            && (fields > 2 && !weights || fields > 3 && !sourcesRepeat && sample.Preamble.Count == 0)
        )
        {
            throw InputException.AtLine(
                sample.Name,
                sample.Lines[0].Number,
                $"found {fields} fields in {Printable.Quote(sample.Lines[0].Text)}, expected a source, "
                    + "a target and perhaps a weight. "
                    + $"Use {ReadSetting.Format} edges to ignore further fields, "
                    + $"{ReadSetting.Format} adjacency if they are all targets, "
                    + "or tabs between names that hold spaces"
            );
        }

        // Lines of two and three fields could be adjacency lists, unless a source comes twice or the third is a
        // fraction.
        bool optionalWeight =
            weights
            && fields <= 3
            && rows.All(row => row.Length < 3 || TextSample.IsNumber(row[2]))
            && (sourcesRepeat || rows.Any(row => row.Length == 3 && !TextSample.IsInteger(row[2])));
        return new TableLayout(separator)
        {
            Header = header,
            Weight = weights || (fields > 2 && !attributes) ? 2 : -1,
            FewestFields = free || (optionalWeight && rows.Any(row => row.Length == 2)) ? 2 : fields,
            MostFields =
                free ? int.MaxValue
                : optionalWeight ? 3
                : fields,
        };
    }

    public static byte SeparatorOf(TextSample sample)
    {
        List<string[]> words = [.. sample.Lines.Select(line => line.Split())];
        bool csv = sample.Extension == ".csv";
        foreach (char separator in "\t;,|")
        {
            if (
                sample.Lines.Count(line => line.Text.Contains(separator) && line.Split((byte)separator).Length != 1) * 2
                <= sample.Lines.Count
            )
            {
                continue;
            }

            // In '1 2 0,5', or in two URLs with commas in them, the blanks are what separates.
            bool blanksFit =
                separator == '\t'
                    ? sample.Lines.All(line =>
                        line.Split((byte)'\t') is [string first, ..]
                        && first.Split(' ') is [string a, string b, ..]
                        && TextSample.IsInteger(a)
                        && TextSample.IsInteger(b)
                    )
                    : !csv
                        && words.All(row =>
                            row.Length is 2 or 3
                            && row.All(word => word.Trim(separator) == word)
                            && (
                                row.Length == 3
                                    ? TextSample.IsNumber(row[2])
                                    : row.All(word => word.Contains("://", StringComparison.Ordinal))
                            )
                        );
            if (!blanksFit)
                return (byte)separator;
        }

        return Fields.Blanks;
    }

    /// <summary>Looks for a header by the usual names of its columns. Lines above it are a title.</summary>
    private static TableLayout? NamedColumns(TextSample sample, ReadOptions options)
    {
        foreach (
            SampleLine line in sample.Lines.Take(
                options.Columns.IsGiven && !options.Columns.NeedsHeader ? 0 : MostTitleLines
            )
        )
        {
            foreach (char separator in options.Separator is byte given ? $"{(char)given}" : "\t;,| ")
            {
                string[] names = line.Split((byte)separator, keepEmpty: true);
                if (
                    options.Columns.Find(names) is not var (source, target, weight)
                    || (options.Header is null && IsLink(sample, line, (byte)separator, source, target, names.Length))
                )
                {
                    continue;
                }
                return new TableLayout((byte)separator)
                {
                    Header = line,
                    ShowsQuotes = sample.Lines.Exists(other => other.Bytes.Contains((byte)'"')),
                    Source = source,
                    Target = target,
                    Weight = names.Length == 3 && weight < 0 && source + target == 1 && HasNumbers(2) ? 2 : weight,
                    FewestFields = Math.Max(source, target) + 1,
                    MostFields = names.Length,
                };

                bool HasNumbers(int column) =>
                    sample.Lines[^1].Split((byte)separator, keepEmpty: true) is var row
                    && row.Length > column
                    && TextSample.IsNumber(row[column]);
            }
        }

        return null;
    }

    /// <summary>
    /// Whether what reads like a header is a link between pages that happen to be called 'source' and 'target'.
    /// </summary>
    private static bool IsLink(TextSample sample, SampleLine line, byte separator, int source, int target, int fields)
    {
        string[] own = line.Split(separator, keepEmpty: true);
        List<(SampleLine Line, string[] Row)> others =
        [
            .. sample
                .Lines.Select(other => (Line: other, Row: other.Split(separator, keepEmpty: true)))
                .Where(other => other.Row.Length == fields && !other.Row.SequenceEqual(own)),
        ];
        if (
            own.Any(TextSample.IsNumber)
            || others.Exists(other => other.Row.Take(2).Any(name => name == own[source] || name == own[target]))
        )
        {
            return true;
        }
        return others.Exists(other => other.Line.Number == line.Number - 1)
            ? throw InputException.AtLine(
                sample.Name,
                line.Number,
                $"found {Printable.Quote(line.Text)} under a line like it, "
                    + $"which may be a header or a link; {ReadSetting.Header} yes or no settles it"
            )
            : false;
    }

    /// <summary>Words above columns of numbers or of URLs are a header, whatever they say.</summary>
    private static bool IsUnnamedHeader(List<string[]> rows)
    {
        return rows.Count > 2
            && rows[0].Length == rows[1].Length
            && !rows[0].Any(IsData)
            && rows.Skip(1).All(row => row.Take(2).All(IsData));

        static bool IsData(string field) =>
            TextSample.IsNumber(field) || field.Contains("://", StringComparison.Ordinal);
    }
}

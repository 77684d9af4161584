using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>Where the links are in a table of text: its separator, its header and its columns.</summary>
internal sealed record TableLayout(byte Separator)
{
    private const int MostTitleLines = 10;

    private static readonly string[] SourceNames = ["source", "src", "from", "fromnodeid", "sourceurl", "sourceid", "sourcepage", "fromurl", "fromid", "referringpageurl", "node1", "id1", "origin"];
    private static readonly string[] TargetNames = ["target", "destination", "dst", "dest", "to", "tonodeid", "targeturl", "destinationurl", "targetid", "targetpage", "tourl", "toid", "linkurl", "node2", "id2"];
    private static readonly string[] WeightNames = ["weight", "weights", "value", "count", "w"];

    public int Source { get; init; }

    public int Target { get; init; } = 1;

    /// <summary>The column of weights, or -1.</summary>
    public int Weight { get; init; } = -1;

    public int FewestFields { get; init; } = 2;

    public int MostFields { get; init; } = 2;

    /// <summary>The line that names the columns.</summary>
    public SampleLine? Header { get; init; }

    /// <summary>Whether a quoted field may run over several lines.</summary>
    public bool Quoted => Separator is (byte)',' or (byte)';' || (Header is not null && MostFields > 3 && Separator != Fields.Blanks);

    /// <param name="declared">Whether the user has said that this is an edge list, so that further fields are no cause for doubt.</param>
    public static TableLayout Of(TextSample sample, bool declared)
    {
        if (sample.Lines.Count == 0)
            return new TableLayout(Fields.Blanks) { Weight = 2, MostFields = 3 };
        if (NamedColumns(sample) is { } named)
            return named;

        byte separator = SeparatorOf(sample);
        List<string[]> rows = [.. sample.Lines.Select(line => line.Split(separator)).Where(row => row.Length > 0)];
        SampleLine? header = null;
        if (IsUnnamedHeader(rows))
        {
            header = sample.Lines.First(line => line.Split(separator).Length > 0);
            rows.RemoveAt(0);
        }

        int fields = Math.Max(2, rows.FirstOrDefault()?.Length ?? 2);
        bool attributes = rows.Count > 0 && rows.All(row => row.Length > 2 && row[2].StartsWith('{'));
        bool weights = !attributes && rows.Any(row => row.Length > 2 && TextSample.IsNumber(row[2]));
        bool sourcesRepeat = rows.Select(row => row[0]).Distinct().Count() < rows.Count;
        bool free = declared || attributes;
        if (!free && separator == Fields.Blanks && rows.Count > 0 && (fields > 2 && !weights || fields > 3 && !sourcesRepeat && sample.Preamble.Count == 0))
        {
            throw InputException.AtLine(sample.Name, sample.Lines[0].Number,
                $"found {fields} fields in {Printable.Quote(sample.Lines[0].Text)}, expected a source, a target and perhaps a weight. "
                + "Use --format edges to ignore further fields, --format adjacency if they are all targets, or tabs between names that hold spaces");
        }

        // Lines of two and three fields could be adjacency lists, unless a source comes twice or the third is a fraction.
        bool optionalWeight = weights && fields <= 3 && rows.All(row => row.Length < 3 || TextSample.IsNumber(row[2]))
            && (sourcesRepeat || rows.Any(row => row.Length == 3 && !TextSample.IsInteger(row[2])));
        return new TableLayout(separator)
        {
            Header = header,
            Weight = weights || (fields > 2 && !attributes) ? 2 : -1,
            FewestFields = free || (optionalWeight && rows.Any(row => row.Length == 2)) ? 2 : fields,
            MostFields = free ? int.MaxValue : optionalWeight ? 3 : fields,
        };
    }

    public static byte SeparatorOf(TextSample sample)
    {
        List<string[]> words = [.. sample.Lines.Select(line => line.Split())];
        bool csv = FileNames.Extension(sample.Name) == ".csv";
        foreach (char separator in "\t;,|")
        {
            if (sample.Lines.Count(line => line.Text.Contains(separator) && line.Split((byte)separator).Length != 1) * 2 <= sample.Lines.Count)
                continue;

            // In '1 2 0,5', or in two URLs with commas in them, the blanks are what separates.
            bool blanksFit = separator == '\t'
                ? sample.Lines.All(line => line.Split((byte)'\t') is [string first, ..] && first.Split(' ') is [string a, string b, ..] && TextSample.IsInteger(a) && TextSample.IsInteger(b))
                : !csv && words.All(row => row.Length is 2 or 3 && row.All(word => word.Trim(separator) == word)
                    && (row.Length == 3 ? TextSample.IsNumber(row[2]) : row.All(word => word.Contains("://", StringComparison.Ordinal))));
            if (!blanksFit)
                return (byte)separator;
        }

        return Fields.Blanks;
    }

    /// <summary>Looks for a header by the usual names of its columns. Lines above it are a title.</summary>
    private static TableLayout? NamedColumns(TextSample sample)
    {
        foreach (SampleLine line in sample.Lines.Take(MostTitleLines))
        {
            foreach (char separator in "\t;,| ")
            {
                string[] names = [.. line.Split((byte)separator, keepEmpty: true).Select(name => string.Concat(name.Where(char.IsAsciiLetterOrDigit)).ToLowerInvariant())];
                (int source, int target) = (Column(names, SourceNames), Column(names, TargetNames));
                if (source < 0 || target < 0 || IsLink(sample, line, (byte)separator, source, target, names.Length))
                    continue;
                return new TableLayout((byte)separator)
                {
                    Header = line,
                    Source = source,
                    Target = target,
                    Weight = names.Length == 3 && Column(names, WeightNames) < 0 && source + target == 1 && HasNumbers(2) ? 2 : Column(names, WeightNames),
                    FewestFields = Math.Max(source, target) + 1,
                    MostFields = names.Length,
                };

                bool HasNumbers(int column) => sample.Lines[^1].Split((byte)separator, keepEmpty: true) is var row && row.Length > column && TextSample.IsNumber(row[column]);
            }
        }

        return null;
    }

    /// <summary>Whether what reads like a header is a link between pages that happen to be called 'source' and 'target'.</summary>
    private static bool IsLink(TextSample sample, SampleLine line, byte separator, int source, int target, int fields)
    {
        string[] own = line.Split(separator, keepEmpty: true);
        return own.Any(TextSample.IsNumber) || sample.Lines.Any(other =>
            other.Split(separator, keepEmpty: true) is var row && row.Length == fields && !row.SequenceEqual(own)
            && ((other.Number < line.Number && line.Number - other.Number == 1) || row.Take(2).Contains(own[source]) || row.Take(2).Contains(own[target])));
    }

    private static int Column(string[] header, string[] names) =>
        names.Select(name => Array.IndexOf(header, name)).FirstOrDefault(column => column >= 0, -1);

    /// <summary>Words above columns of numbers are a header, whatever they say.</summary>
    private static bool IsUnnamedHeader(List<string[]> rows) =>
        rows.Count > 2 && rows[0].Length == rows[1].Length && !rows[0].Any(TextSample.IsNumber)
        && rows.Skip(1).All(row => row.All(TextSample.IsNumber));
}

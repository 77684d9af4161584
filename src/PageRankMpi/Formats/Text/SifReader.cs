namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads Cytoscape's SIF: a source, a relation and any number of targets, or a lone page. If the file has tabs, only
/// they separate the names.
/// </summary>
internal static class SifReader
{
    private static readonly string[] UsualRelations =
    [
        "pp",
        "pd",
        "pr",
        "rc",
        "cr",
        "gl",
        "pm",
        "mp",
        "interacts",
        "interacts with",
        "->",
        "--",
    ];

    /// <summary>The middle column holds a few words that are no pages, and the targets draw on the sources.</summary>
    public static Fit FitOf(TextSample sample)
    {
        byte separator = SeparatorOf(sample);
        if (sample.Lines.Count == 0 || sample.Lines[0].Split(separator).Length == 2)
            return Fit.None;
        string[][] lines = [.. sample.Lines.Select(line => line.Split(separator))];
        string[][] rows = [.. lines.Where(line => line.Length > 1)];
        if (rows.Length == 0 || rows.Any(row => row.Length == 2 || TextSample.IsNumber(row[1])))
            return Fit.None;
        HashSet<string> relations = [.. rows.Select(row => row[1])];
        HashSet<string> sources = [.. rows.Select(row => row[0])];
        HashSet<string> targets = [.. rows.SelectMany(row => row.Skip(2))];
        if (relations.Overlaps(sources) || relations.Overlaps(targets))
            return Fit.None;
        if (relations.All(UsualRelations.Contains))
            return Fit.Likely;
        bool hasHeader = rows[0][0].ToLowerInvariant() is "source" or "from" or "src";
        bool sharesPages = targets.Any(target => sources.Contains(target) && !TextSample.IsNumber(target));
        if (hasHeader || !sharesPages)
            return Fit.None;
        return 2 * relations.Count <= rows.Length ? Fit.Likely : Fit.Possible;
    }

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var lines = new LineReader(reading.File, SeparatorOf(new TextSample(reading.File)));
            using var nodes = new DeclaredNodes(reading.File.Name);
            while (lines.Next())
            {
                if (lines.Count == 2)
                    throw lines.Unexpected("a source, a relation and its targets, or a page alone");
                int source = nodes.Mention(lines[0], lines.Number);
                for (int field = 2; field < lines.Count; field++)
                    graph.Link(source, nodes.Mention(lines[field], lines.Number));
            }

            nodes.Finish(graph);
            graph.NoteUnknownDirection();
        });

    private static byte SeparatorOf(TextSample sample) =>
        sample.Lines.Exists(line => Fields.Trim(line.Bytes).Contains((byte)'\t')) ? (byte)'\t' : Fields.Blanks;
}

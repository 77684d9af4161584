using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads a page a line: its name, perhaps a colon, then its targets.</summary>
internal static class AdjacencyReader
{
    /// <summary>
    /// Only clear cases: no page starts two lines, and lines come in at least three lengths or with colons.
    /// </summary>
    public static bool Recognises(TextSample sample)
    {
        List<string[]> rows = [.. sample.Lines.Select(line => line.Split()).Where(row => row.Length > 0)];
        if (rows.Count < 2 || rows.Select(row => row[0]).Distinct().Count() < rows.Count)
            return false;
        return rows.All(row => row[0].EndsWith(':'))
            || (
                rows.Select(row => row.Length).Distinct().Count() >= 3
                && rows.Any(row => row.Length > 3)
                && rows.All(row => row.All(TextSample.IsInteger))
            );
    }

    public static Contents Read(Reading reading)
    {
        var sample = new TextSample(reading.File);
        bool colons = sample.Lines.All(line => line.Split() is [string first, ..] && first.EndsWith(':'));
        byte separator = colons ? Fields.Blanks : reading.Options.Separator ?? TableLayout.SeparatorOf(sample);
        if (separator == '\t' && sample.Lines.All(line => line.Split().All(TextSample.IsInteger)))
            separator = Fields.Blanks;
        var text = new ParallelText(reading.Machine, reading.File);
        return ListReading.Read(reading, reading.UseWeights(present: false), parts =>
            text.Parse((thread, block) => Parse(block, new Fields(separator, keepEmpty: true), colons, parts[thread]))
        );
    }

    private static void Parse(ReadOnlySpan<byte> block, Fields fields, bool colons, LabelledLinks links)
    {
        foreach (Range range in block.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = block[range];
            if (Comments.IsEmptyOrComment(line) || fields.Split(line) == 0)
                continue;
            ReadOnlySpan<byte> name = colons ? fields.Get(line, 0).TrimEnd((byte)':') : fields.Get(line, 0);
            if (name.IsEmpty || line.Contains((byte)0))
            {
                throw new BlockException(
                    range.Start.Value,
                    $"found {Printable.Quote(line)}, expected a page and then its targets"
                );
            }
            int source = links.End(name);
            links.Lone.Add(source);
            for (int field = 1; field < fields.Count; field++)
            {
                if (fields.Get(line, field) is { IsEmpty: false } target)
                    links.List.Add(source, links.End(colons ? target.TrimEnd((byte)',') : target));
            }
        }
    }
}

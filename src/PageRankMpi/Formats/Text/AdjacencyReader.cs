using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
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
        return HasColons(sample)
            || (
                rows.Select(row => row.Length).Distinct().Count() >= 3
                && rows.Any(row => row.Length > 3)
                && rows.All(row => row.All(TextSample.IsInteger))
            );
    }

    public static Contents Read(Reading reading)
    {
        var sample = new TextSample(reading.File);
        bool colons = HasColons(sample);
        byte separator = colons ? Fields.Blanks : reading.Options.Separator ?? TableLayout.SeparatorOf(sample);
        if (separator == '\t' && sample.Lines.All(line => line.Split().All(TextSample.IsInteger)))
            separator = Fields.Blanks;
        var text = new ParallelText(reading.Machine, reading.File);
        bool keepsMarked = reading.Options.Comments == false;
        long dropped = 0;
        Contents contents = ListReading.Read(reading, reading.UseWeights(present: false), parts => text.Parse(
                (thread, block) =>
                {
                    var fields = new Fields(separator, keepEmpty: true, FieldStyle.Exact);
                    Interlocked.Add(ref dropped, Parse(block, fields, colons, keepsMarked, parts[thread]));
                }
            ));
        bool hasIntegers = sample.Lines.All(line =>
            TextSample.IsInteger(line.Split(separator).FirstOrDefault("").TrimEnd(':'))
        );
        if (!hasIntegers && reading.World.Sum(dropped) is > 0 and long comments)
            TableLinks.NoteComments(reading, comments);
        return contents;
    }

    /// <summary>A colon in a quoted name or in a dictionary of attributes does not count.</summary>
    private static bool HasColons(TextSample sample) =>
        sample.Lines.All(line => line.Text is not (['"', ..] or [.., '}']) && line.Split() is [[.., ':'], ..]);

    /// <summary>Returns how many lines were dropped as comments although they could start with a name.</summary>
    private static int Parse(
        ReadOnlySpan<byte> block,
        Fields fields,
        bool colons,
        bool keepsMarked,
        LabelledLinks links
    )
    {
        int dropped = 0;
        foreach (Range range in block.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = block[range];
            if (Comments.IsEmptyOrComment(line) && !(keepsMarked && Comments.MayBeName(line)))
            {
                // NetworkX starts its lists with the command line, as in '#script.py', and two more comments.
                if (Comments.MayBeName(line) && !block[range.End..].StartsWith("\n# GMT"u8))
                    dropped++;
                continue;
            }

            if (fields.Split(line) == 0)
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

        return dropped;
    }
}

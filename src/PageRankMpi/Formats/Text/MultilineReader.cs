using System.Text;
using System.Text.RegularExpressions;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads NetworkX's multiline adjacency list: a page and its number of targets, then a line for each target with a
/// Python dictionary of the link's attributes.
/// </summary>
internal static partial class MultilineReader
{
    private static ReadOnlySpan<byte> Separators => " \t,;|"u8;

    /// <summary>The counts prove it: each is followed by just so many lines that end in a dictionary.</summary>
    public static bool Recognises(TextSample sample)
    {
        long expected = 0;
        bool sawTarget = false;
        foreach (SampleLine line in sample.Lines)
        {
            bool isTarget = Fields.Trim(line.Bytes) is [.., (byte)'}'];
            if (isTarget != expected > 0)
                return false;
            expected = isTarget ? expected - 1 : CountOn(Fields.Trim(line.Bytes), out _);
            if (expected < 0)
                return false;
            sawTarget |= isTarget;
        }

        return sawTarget;
    }

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var lines = new LineReader(reading.File);
            using var nodes = new DeclaredNodes(reading.File.Name);
            var weights = new WeightAttributes(reading);
            while (lines.Next())
            {
                long targets = CountOn(Fields.Trim(lines.Line), out ReadOnlySpan<byte> name);
                if (targets < 0)
                    throw lines.Unexpected("a page and its number of targets");
                int source = nodes.Mention(name, lines.Number);
                for (long target = 1; target <= targets; target++)
                {
                    if (!lines.Next())
                        throw lines.Unexpected($"target {target} of {targets}");
                    ReadOnlySpan<byte> line = Fields.Trim(lines.Line);
                    int brace = line.IndexOf((byte)'{') is >= 0 and int found ? found : line.Length;
                    int page = nodes.Mention(line[..brace].TrimEnd(Separators), lines.Number);
                    graph.Link(
                        source,
                        page,
                        weights.Of(Attributes(line[brace..], weights), lines.Number),
                        lines.Number
                    );
                }
            }

            nodes.Finish(graph);
            graph.NoteUnknownDirection();
        });

    /// <summary>The number at the end of a line, or -1.</summary>
    private static long CountOn(ReadOnlySpan<byte> line, out ReadOnlySpan<byte> name)
    {
        int last = line.LastIndexOfAny(Separators);
        name = line[..Math.Max(0, last)].TrimEnd(Separators);
        return !name.IsEmpty && long.TryParse(line[(last + 1)..], out long count) ? count : -1;
    }

    private static WeightCandidates Attributes(ReadOnlySpan<byte> dictionary, WeightAttributes weights)
    {
        WeightCandidates found = default;
        foreach (Match entry in Entry().Matches(Encoding.UTF8.GetString(dictionary)))
            found = weights.With(found, entry.Groups[1].Value, Encoding.UTF8.GetBytes(entry.Groups[2].Value));
        return found;
    }

    /// <summary>NumPy's numbers print as np.float64(2.5).</summary>
    [GeneratedRegex(@"[{,] *'([^']{1,200})': *(?:np\.\w+\(|')?([^,)'}]*)")]
    private static partial Regex Entry();
}

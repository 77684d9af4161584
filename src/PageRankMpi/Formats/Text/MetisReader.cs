using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads METIS graphs: <c>n m [fmt [ncon]]</c>, then a line for each vertex, with every edge listed at both ends.
/// </summary>
internal static class MetisReader
{
    /// <summary>By content, only where the lines differ in length and so cannot be an edge list.</summary>
    public static bool Recognises(TextSample sample)
    {
        List<string[]> rows = [.. sample.Lines.Select(line => line.Split())];
        if (
            rows is not [{ Length: >= 2 and <= 4 } header, _, ..]
            || !rows.All(row => row.All(TextSample.IsInteger))
            || rows.Skip(1).All(row => row.Length == rows[1].Length)
        )
        {
            return false;
        }
        string format = header.Length > 2 ? header[2].PadLeft(3, '0') : "000";
        if (format.Length > 3 || format.Any(digit => digit > '1') || sample.Lines[0].Integer(0) < rows.Count - 1)
            return false;
        long ends = rows.Skip(1)
            .Sum(row =>
                (
                    row.Length
                    - (format[0] - '0')
                    - (format[1] - '0') * (header.Length > 3 ? sample.Lines[0].Integer(3) : 1)
                ) / (1 + format[2] - '0')
            );
        return sample.IsAll
            ? ends == 2 * sample.Lines[0].Integer(1)
            : ends <= 2 * sample.Lines[0].Integer(1) && !AdjacencyReader.Recognises(sample);
    }

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph => Read(reading.File, graph));

    private static void Read(InputFile file, SerialReading graph)
    {
        using var lines = new LineReader(file);
        lines.Next();
        graph.Pages = lines.Integer(0, 0, RowBlock.MaxPages, "the number of vertices");
        graph.FirstLabel = 1;
        long edges = lines.Integer(1, 0, long.MaxValue / 2, "the number of edges");
        long header = lines.Number;
        (int skipped, bool weights) = ReadFormat(lines);

        // Each end adds the edge's hash with its own sign, so a file that lists every edge twice sums to 0.
        ulong imbalance = 0;
        long ends = 0;
        for (int page = 0; page < graph.Pages && (lines.Next(keepEmpty: true) || ends < 2 * edges); page++)
        {
            if (lines.Ended)
                throw lines.Unexpected($"the line of vertex {page + 1} of {graph.Pages}");
            for (int field = skipped; field < lines.Count; field += weights ? 2 : 1, ends++)
            {
                int target = (int)lines.Integer(field, 1, graph.Pages, "a vertex") - 1;
                graph.Link(page, target, weights ? lines.Real(field + 1, "the edge's weight") : null, lines.Number);
                ulong hash = new SplitMix((ulong)Math.Min(page, target), Math.Max(page, target)).Next();
                imbalance += (ulong)Math.Sign(target - page) * hash;
            }
        }

        if (lines.Next())
            throw lines.Unexpected($"the end of the file after {graph.Pages} vertices (an empty line is a vertex)");
        if (ends != 2 * edges || imbalance != 0)
        {
            throw InputException.AtLine(
                file.Name,
                header,
                $"found {ends:N0} ends of edges{(imbalance != 0 ? " that do not pair up" : "")}, "
                    + $"expected {edges:N0} edges, each listed at both ends"
            );
        }
    }

    /// <summary>
    /// The three digits say whether vertices have sizes, vertices have weights, and edges have weights.
    /// </summary>
    private static (int FieldsOfVertex, bool EdgeWeights) ReadFormat(LineReader header)
    {
        if (header[2].Length > 3 || header[2].ContainsAnyExcept("01"u8) || header.Count > 4)
        {
            throw header.Unexpected(
                "the vertices, the edges, and perhaps a format of three binary digits and a number of weights"
            );
        }
        int fields = header[2] is [(byte)'1', _, _] ? 1 : 0;
        if (header[2] is [.., (byte)'1', _])
            fields += header.Count > 3 ? (int)header.Integer(3, 1, 1000, "the weights of a vertex") : 1;
        return (fields, header[2] is [.., (byte)'1']);
    }
}

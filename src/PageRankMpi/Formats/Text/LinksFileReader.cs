namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads the links file of Andersson and Ekström's crawler: <c>index: url -&gt; index index ...</c>, in any order.
/// </summary>
internal static class LinksFileReader
{
    public static bool Recognises(TextSample sample) =>
        sample.Lines is [SampleLine first, ..] && first.Split() is [[.., ':'], _, "->", ..];

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var lines = new LineReader(reading.File);
            using var nodes = new DeclaredNodes(reading.File.Name);
            while (lines.Next())
            {
                int arrow = 2;
                while (arrow < lines.Count && !lines[arrow].SequenceEqual("->"u8))
                    arrow++;
                if (lines[0] is not [_, .., (byte)':'] || lines.Count < 2 || (arrow == lines.Count && arrow > 2))
                    throw lines.Unexpected("'index: url -> index index ...'");
                ReadOnlySpan<byte> rest = Fields.Trim(lines.Line)[lines[0].Length..];
                byte[] url = (arrow == 2 ? lines[1] : Fields.Trim(rest[..rest.IndexOf("->"u8)])).ToArray();
                int source = nodes.Declare(lines[0][..^1], lines.Number, url);
                for (int field = arrow + 1; field < lines.Count; field++)
                    graph.Link(source, nodes.Use(lines[field], lines.Number));
            }

            nodes.Finish(graph);
        });
}

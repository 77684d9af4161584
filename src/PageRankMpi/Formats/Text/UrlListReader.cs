using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads the layout of hollins.dat: <c>n m</c>, then n lines of <c>id url</c>, then m lines of <c>source target</c>.
/// </summary>
internal static class UrlListReader
{
    public static bool Recognises(TextSample sample) =>
        sample.Lines is [SampleLine first, SampleLine second, ..]
        && first.Split() is [string pages, string links]
        && TextSample.IsInteger(pages)
        && TextSample.IsInteger(links)
        && first.Integer(0) > 0
        && second.Split() is ["0" or "1", _, ..]
        && sample
            .Lines.Skip(1)
            .Take((int)Math.Min(20, first.Integer(0)))
            .Select(
                (line, place) =>
                    line.Split() is [string id, string url, ..]
                    && id == $"{second.Integer(0) + place}"
                    && !TextSample.IsNumber(url)
            )
            .All(fits => fits);

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var lines = new LineReader(reading.File);
            using var nodes = new DeclaredNodes(reading.File.Name);
            lines.Next();
            long pages = lines.Integer(0, 0, RowBlock.MaxPages, "the number of pages");
            long links = lines.Integer(1, 0, long.MaxValue, "the number of links");
            for (long page = 0; page < pages; page++)
            {
                if (!lines.Next() || lines.Count < 2)
                    throw lines.Unexpected($"the id and address of page {page + 1} of {pages}");
                lines.Integer(0, 0, long.MaxValue, "an id");
                byte[] address = (
                    lines.Count == 2 ? lines[1] : Fields.Trim(Fields.Trim(lines.Line)[lines[0].Length..])
                ).ToArray();
                nodes.Declare(lines[0], lines.Number, address);
            }

            for (long link = 0; link < links; link++)
            {
                if (!lines.Next() || lines.Count != 2)
                    throw lines.Unexpected($"the source and target of link {link + 1} of {links}");
                graph.Link(nodes.Use(lines[0], lines.Number), nodes.Use(lines[1], lines.Number));
            }

            if (lines.Next())
                throw lines.Unexpected($"the end of the file after {links} links");
            nodes.Finish(graph);
        });
}

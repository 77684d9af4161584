using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads WebGraph's ASCII form: the number of pages, then a line of targets for each, counted from 0.
/// </summary>
internal static class AsciiGraphReader
{
    public static bool Recognises(TextSample sample)
    {
        if (
            sample.Lines is not [SampleLine first, _, ..]
            || first.Split() is not [string count]
            || !TextSample.IsInteger(count)
        )
        {
            return false;
        }
        List<string[]> rows = [.. sample.Lines.Skip(1).Select(line => line.Split())];
        return sample.Lines[^1].Number - first.Number <= first.Integer(0)
            && rows.Any(row => row.Length != 2)
            && rows.All(row =>
                row.All(word => TextSample.IsInteger(word) && long.Parse(word, null) < first.Integer(0))
            );
    }

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var lines = new LineReader(reading.File);
            lines.Next();
            graph.Pages =
                lines.Count == 1
                    ? lines.Integer(0, 0, RowBlock.MaxPages, "the number of pages")
                    : throw lines.Unexpected("the number of pages alone");
            for (int page = 0; page < graph.Pages; page++)
            {
                if (!lines.Next(keepEmpty: true))
                {
                    throw lines.Unexpected(
                        $"the line of page {page}, of {graph.Pages} in all (it is empty if the page has no links)"
                    );
                }
                for (int field = 0; field < lines.Count; field++)
                    graph.Link(page, (int)lines.Integer(field, 0, graph.Pages - 1, "a page"));
            }

            if (lines.Next())
                throw lines.Unexpected($"the end of the file after {graph.Pages} pages (an empty line is a page)");
        });
}

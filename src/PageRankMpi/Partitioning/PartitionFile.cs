using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs;

namespace PageRankMpi.Partitioning;

/// <summary>
/// A saved partition: a line that gives the version and the number of parts, then <c>page, tab, part</c> for every
/// page.
/// </summary>
internal static class PartitionFile
{
    private const string Heading = "# pagerank partition, version 1, parts ";

    /// <param name="graph">A graph that one rank holds whole.</param>
    public static void Write(Graph graph, NativeArray<int> parts, int count, OutputFile file) =>
        file.Write(stream =>
        {
            TextOutput text = new TextOutput(stream).Add(Encoding.UTF8.GetBytes($"{Heading}{count}\n"));
            for (int page = 0; page < graph.Pages; page++)
                TextWriters.Label(text, graph.Labels, page).Add('\t').Add(parts[page]).Add('\n');
            text.Flush();
        });

    public static NativeArray<int> Read(Graph graph, string path)
    {
        ICommunicator world = graph.Machine.World;
        using (var file = InputFile.Open(world, path))
        {
            string first = new TextSample(file).Preamble.FirstOrDefault() ?? "";
            if (first != $"{Heading}{world.Size}")
            {
                throw InputException.AtLine(
                    path,
                    1,
                    $"found {Printable.Quote(first)}, expected '{Heading}{world.Size}' for this number of processes"
                );
            }
        }

        var parts = new NativeArray<int>(graph.Rows);
        parts.Span.Fill(-1);
        using var lookup = new PageLookup(graph);
        foreach (WeightedPages batch in PageWeightFile.Read(graph.Machine, path, lookup))
        {
            if (batch.Weights.FindIndex(part => !double.IsInteger(part) || part >= world.Size) is >= 0 and int bad)
            {
                throw InputException.AtLine(
                    path,
                    batch.Lines[bad],
                    $"found {batch.Weights[bad]}, expected a part from 0 to {world.Size - 1}"
                );
            }
            if (lookup.Match(batch, (row, part) => parts[row] = (int)part) is [int unknown, ..])
            {
                throw InputException.AtLine(
                    path,
                    batch.Lines[unknown],
                    $"found {Printable.Quote(batch.Name(unknown))}, expected a page of the graph"
                );
            }
        }

        return world.Sum(parts.Span.Count(-1)) is > 0 and long missing
            ? throw new InputException(
                $"{path}: found no part for {missing:N0} of the graph's pages, expected one for each"
            )
            : parts;
    }
}

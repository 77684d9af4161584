using System.Text;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads a Pajek network: its vertices, then arcs and edges, singly, as lists or as a matrix.</summary>
internal sealed class PajekReader(LineReader lines, SerialReading graph)
{
    private readonly Dictionary<long, byte[]> _labels = [];
    private int _matrixRow;

    public static bool Recognises(TextSample sample) =>
        sample.Lines is [SampleLine first, ..]
        && first.Split() is [string word, ..]
        && word.ToLowerInvariant() is "*vertices" or "*network";

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var lines = new LineReader(reading.File);
            new PajekReader(lines, graph).Read();
        });

    private void Read()
    {
        graph.FirstLabel = 1;
        string section = "";
        bool declared = false;
        while (lines.Next())
        {
            if (lines[0] is not [(byte)'*', ..])
            {
                ReadLine(section);
                continue;
            }

            // A project file goes on to partitions and vectors of the same vertices.
            section = Encoding.UTF8.GetString(lines[0]).ToLowerInvariant();
            if (declared && section is "*partition" or "*vector" or "*cluster" or "*permutation")
                break;
            if (
                declared
                    ? section is not ("*arcs" or "*edges" or "*arcslist" or "*edgeslist" or "*matrix")
                    : section is not ("*vertices" or "*network")
            )
            {
                throw lines.Unexpected(declared ? "*Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix" : "*Vertices", 0);
            }
            if (section == "*vertices")
            {
                graph.Pages = lines.Integer(1, 0, RowBlock.MaxPages, "the number of vertices");
                declared = true;
            }
        }

        if (_matrixRow > 0 && _matrixRow < graph.Pages)
            throw lines.Unexpected($"{graph.Pages} rows of the matrix");
        if (_labels.Count > 0)
        {
            graph.TryName(
                Enumerable
                    .Range(1, (int)graph.Pages)
                    .Select(page => _labels.GetValueOrDefault(page) ?? Encoding.UTF8.GetBytes($"{page}"))
            );
        }
    }

    private void ReadLine(string section)
    {
        bool bothWays = section.StartsWith("*edges", StringComparison.Ordinal);
        switch (section)
        {
            case "*vertices":
                if (lines.Count > 1 && !_labels.TryAdd(Vertex(0) + 1, lines[1].ToArray()))
                    throw lines.Unexpected("each vertex once", 0);
                break;
            case "*arcs" or "*edges":
                double? weight = Fields.TryNumber(lines[2], out double value) ? value : null;
                graph.Link(Vertex(0), Vertex(1), weight, lines.Number, bothWays);
                break;
            case "*arcslist" or "*edgeslist":
                for (int field = 1; field < lines.Count; field++)
                    graph.Link(Vertex(0), Vertex(field), null, lines.Number, bothWays);
                break;
            case "*matrix" when lines.Count == graph.Pages && _matrixRow < graph.Pages:
                for (int column = 0; column < lines.Count; column++)
                {
                    if (lines.Real(column, "a number") is not 0 and double entry)
                        graph.Link(_matrixRow, column, entry, lines.Number);
                }

                _matrixRow++;
                break;
            default:
                throw lines.Unexpected(
                    section == "*matrix" ? $"{graph.Pages} rows of {graph.Pages} numbers" : "*Vertices"
                );
        }
    }

    private int Vertex(int field) => (int)lines.Integer(field, 1, graph.Pages, "a vertex") - 1;
}

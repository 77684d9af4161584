using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads a Pajek network: its vertices, then arcs and edges, singly, as lists or as a matrix.</summary>
internal sealed class PajekReader(LineReader lines, SerialReading graph)
{
    private const int LongestTitle = 10;

    private readonly Dictionary<long, byte[]> _labels = [];
    private string _section = "";
    private bool _declared;

    /// <summary>In a two-mode network, the number of vertices in the first mode. Otherwise 0.</summary>
    private long _firstMode;

    /// <summary>The entries read of the present matrix, whose rows may be spread over lines in any way.</summary>
    private long _entries;

    private long MatrixRows => _firstMode > 0 ? _firstMode : graph.Pages;

    private long MatrixColumns => graph.Pages - _firstMode;

    public static bool Recognises(TextSample sample) =>
        sample
            .Lines.Take(LongestTitle + 1)
            .Index()
            .Any(line =>
                line.Item.Text.ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) switch
                {
                    ["*vertices" or "*network", ..] when line.Index == 0 => true,
                    ["*vertices", string count, ..] => TextSample.IsInteger(count),
                    _ => false,
                }
            );

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var lines = new LineReader(reading.File);
            new PajekReader(lines, graph).Read();
        });

    private void Read()
    {
        graph.FirstLabel = 1;
        for (int titles = 0; lines.Next(); )
        {
            if (lines[0] is [(byte)'*', ..])
            {
                if (!StartSection())
                    break;
            }
            else if (_declared)
            {
                ReadLine();
            }
            else if (++titles <= LongestTitle)
            {
                graph.Notes.Add(
                    $"line {lines.Number}, {Printable.Quote(Fields.Trim(lines.Line))}, is taken as a title"
                );
            }
            else
            {
                throw lines.Unexpected("*Vertices");
            }
        }

        if (!_declared)
            throw lines.Unexpected("*Vertices");
        EndMatrix();
        if (_labels.Count > 0)
            graph.TryName(Enumerable.Range(1, (int)graph.Pages).Select(LabelOf));
    }

    private byte[] LabelOf(int vertex) => _labels.GetValueOrDefault(vertex) ?? Encoding.UTF8.GetBytes($"{vertex}");

    /// <summary>Returns false where a project file goes on to partitions and vectors of the same vertices.</summary>
    private bool StartSection()
    {
        EndMatrix();
        _section = Encoding.UTF8.GetString(lines[0]).ToLowerInvariant();
        switch (_section)
        {
            case "*partition" or "*vector" or "*cluster" or "*permutation" when _declared:
                return false;
            case "*arcs" or "*edges" or "*arcslist" or "*edgeslist" or "*matrix" when _declared:
            case "*network" when !_declared:
                return true;
            case "*vertices" when !_declared:
                graph.Pages = lines.Integer(1, 0, RowBlock.MaxPages, "the number of vertices");
                long firstMode = NameOrder.AsInteger(lines[2]);
                _firstMode = firstMode > 0 && firstMode < graph.Pages ? firstMode : 0;
                _declared = true;
                return true;
            default:
                throw lines.Unexpected(_declared ? "*Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix" : "*Vertices", 0);
        }
    }

    private void ReadLine()
    {
        bool bothWays = _section.StartsWith("*edges", StringComparison.Ordinal);
        switch (_section)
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
                    graph.Link(ListedVertex(0), ListedVertex(field), null, lines.Number, bothWays);
                break;
            default:
                ReadEntries();
                break;
        }
    }

    /// <summary>A two-mode matrix has the first mode for rows and the second for columns, and holds edges.</summary>
    private void ReadEntries()
    {
        // A full square is also met under a two-mode heading.
        if (_entries == 0 && lines.Count == graph.Pages && lines.Count != MatrixRows * MatrixColumns)
            _firstMode = 0;
        for (int field = 0; field < lines.Count; field++, _entries++)
        {
            if (_entries == MatrixRows * MatrixColumns)
                throw lines.Unexpected($"{MatrixRows} rows of {MatrixColumns} numbers");
            (long row, long column) = Math.DivRem(_entries, MatrixColumns);
            if (lines.Real(field, "a number") is not 0 and double entry)
                graph.Link((int)row, (int)(_firstMode + column), entry, lines.Number, bothWays: _firstMode > 0);
        }
    }

    private void EndMatrix()
    {
        if (_entries > 0 && _entries < MatrixRows * MatrixColumns)
            throw lines.Unexpected($"{MatrixRows} rows of {MatrixColumns} numbers");
        _entries = 0;
    }

    private int Vertex(int field) => (int)lines.Integer(field, 1, graph.Pages, "a vertex") - 1;

    /// <summary>A minus sign in a list is no part of the vertex's number.</summary>
    private int ListedVertex(int field)
    {
        long negated = lines[field] is [(byte)'-', .. var digits] ? NameOrder.AsInteger(digits) : 0;
        return negated >= 1 && negated <= graph.Pages ? (int)negated - 1 : Vertex(field);
    }
}

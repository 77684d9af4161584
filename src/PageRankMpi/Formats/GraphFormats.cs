using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats;

/// <summary>Writes a graph, and returns what the format could not hold. Every rank calls it.</summary>
/// <param name="file">Null on every rank but 0.</param>
internal delegate string? GraphWriter(OutShare graph, OutputFile? file);

internal sealed record GraphFormat(
    string Name,
    string[] Extensions,
    Func<Reading, Contents> Read,
    GraphWriter? Write = null
)
{
    /// <summary>Whether the pages are just the labels met, so that a list of pages can add to them.</summary>
    public bool TakesVertices { get; init; }

    /// <summary>Whether a graph may be divided into several files.</summary>
    public bool TakesParts { get; init; }

    /// <summary>Whether a file bears the format's mark. <see cref="FormatDetection"/> asks this first.</summary>
    public Func<InputFile, bool>? Recognises { get; init; }
}

/// <summary>The one list of formats, which feeds detection, conversion and the help text.</summary>
internal static class GraphFormats
{
    public static IReadOnlyList<GraphFormat> All { get; private set; } =
    [
        .. TableFormats.All,
        new("adjacency", [".adj", ".adjlist"], AdjacencyReader.Read, TextWriters.Adjacency)
        {
            TakesVertices = true,
            TakesParts = true,
        },
        new("multiline", [], MultilineReader.Read) { TakesParts = true },
        new("sif", [".sif"], SifReader.Read) { TakesParts = true },
        new("lgl", [".lgl"], LglReader.Read) { TakesParts = true },
        new("matrix", [], DenseMatrixReader.Read),
        new("crs", [".crs", ".csr"], CrsReader.Read, TextWriters.Crs),
        new("triplets", [".triplets", ".ijv"], TripletReader.Read, TextWriters.Triplets) { TakesParts = true },
        new("mtx", [".mtx"], MatrixMarketReader.Read, TextWriters.MatrixMarket),
        new("metis", [".metis", ".graph"], MetisReader.Read),
        new("pajek", [".paj"], PajekReader.Read),
        new("gml", [".gml"], GmlReader.Read),
        new("graphml", [".graphml"], GraphMlReader.Read),
        new("gexf", [".gexf"], GexfReader.Read),
        new("json", [".json", ".cyjs"], JsonGraphReader.Read) { Recognises = JsonGraphReader.Recognises },
        new("dot", [".dot", ".gv"], DotReader.Read),
        new("bvgraph", [], BvGraphReader.Read),
        new("graph-txt", [".graph-txt"], AsciiGraphReader.Read),
        new("url-list", [], UrlListReader.Read),
        new("links", [".links"], LinksFileReader.Read, TextWriters.LinksFile),
        new("mat", [], MatReader.Read) { Recognises = MatReader.Recognises },
        new("npy", [], NpyReader.Read) { Recognises = NpyReader.Recognises },
        new("npz", [".npz"], NpzReader.Read) { Recognises = file => NpzReader.Recognises(file.Head) },
        new("prg", [".prg"], PrgReader.Read, PrgRowWriter.Write),
    ];

    public static void Add(GraphFormat format) => All = [.. All.Where(other => other != format), format];

    public static GraphFormat Named(string name) =>
        All.FirstOrDefault(format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw Choices.Unknown($"{ReadSetting.Format}", name, All.Select(format => format.Name));

    public static GraphFormat? ByExtension(string extension) =>
        All.FirstOrDefault(format => format.Extensions.Contains(extension));

    public static GraphWriter WriterFor(string path) =>
        ByExtension(FileNames.Extension(path))?.Write
        ?? throw new InputException(
            $"{path}: found the extension '{FileNames.Extension(path)}', expected one of "
                + string.Join(
                    ", ",
                    All.Where(format => format.Write is not null).SelectMany(format => format.Extensions)
                )
        );
}

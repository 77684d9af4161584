using PageRankMpi.Distribution;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats;

/// <summary>
/// Tells a file's format: by a mark that cannot be mistaken, then by its extension, then by the shape of its first
/// lines.
/// </summary>
internal static class FormatDetection
{
    public static GraphFormat Of(ICommunicator world, InputFile file)
    {
        string? binary =
            file.Head.AsSpan().StartsWith(PrgLayout.Magic) ? "prg"
            : MatReader.Recognises(file) ? "mat"
            : NpzReader.Recognises(file.Head) ? "npz"
            : file.Extension == ".graph"
            && (world.Broadcast(File.Exists(BvGraphReader.PropertiesOf(file.Name))) || file.Head.Contains((byte)0))
                ? "bvgraph"
            : GraphFormats.All.FirstOrDefault(format => format.Recognises?.Invoke(file) == true)?.Name;
        if (binary is not null)
            return GraphFormats.Named(binary);

        var sample = new TextSample(file);
        return GraphFormats.Named(ByMark(file, sample) ?? ByExtension(file) ?? ByShape(file, sample));
    }

    private static string? ByMark(InputFile file, TextSample sample) =>
        MatrixMarketReader.Recognises(sample) ? "mtx"
        : GraphMlReader.Recognises(file) ? "graphml"
        : PajekReader.Recognises(sample) ? "pajek"
        : GmlReader.Recognises(sample) ? "gml"
        : LinksFileReader.Recognises(sample) ? "links"
        : null;

    /// <summary>Too many things are called .txt or .graph for those to say much.</summary>
    private static string? ByExtension(InputFile file) =>
        GraphFormats.ByExtension(file.Extension)?.Name is { } name && name != "edges" && file.Extension != ".graph"
            ? name
            : null;

    private static string ByShape(InputFile file, TextSample sample)
    {
        string? other =
            file.Head.Contains((byte)0) ? "binary data"
            : sample.Lines.FirstOrDefault()?.Text is { } first
            && (
                first.StartsWith("<?xml", StringComparison.Ordinal)
                || first.StartsWith("<!", StringComparison.Ordinal)
                || first.StartsWith("<html", StringComparison.OrdinalIgnoreCase)
            )
                ? "XML or HTML"
            : sample.Lines.FirstOrDefault()?.Text is ['{' or '[', ..] or [.., '{'] ? "JSON or DOT"
            : null;
        if (other is not null)
        {
            throw new InputException(
                $"{file.Name}: found {other}, expected one of "
                    + $"{string.Join(", ", GraphFormats.All.Select(format => format.Name))}; "
                    + $"{ReadSetting.Format} overrides this"
            );
        }
        return CrsReader.Recognises(sample) ? "crs"
            : UrlListReader.Recognises(sample) ? "url-list"
            : AsciiGraphReader.Recognises(sample) ? "graph-txt"
            : MetisReader.Recognises(sample) || file.Extension == ".graph" ? "metis"
            : AdjacencyReader.Recognises(sample) ? "adjacency"
            : "edges";
    }
}

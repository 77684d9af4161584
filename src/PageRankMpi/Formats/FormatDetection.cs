using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats;

/// <summary>Tells a file's format from its first bytes, and then from its extension.</summary>
internal static class FormatDetection
{
    public static GraphFormat Of(InputFile file)
    {
        if (file.Head.AsSpan().StartsWith(PrgLayout.Magic))
            return GraphFormats.Named("prg");
        if (GraphFormats.ByExtension(file.Name) is { Name: not "edges" } named)
            return named;

        var sample = new TextSample(file);
        if (Unsupported(file, sample) is { } other)
            throw new InputException($"{file.Name}: found {other}, expected one of {string.Join(", ", GraphFormats.All.Select(format => format.Name))}");
        return GraphFormats.Named(CrsReader.Recognises(sample) ? "crs" : AdjacencyReader.Recognises(sample) ? "adjacency" : "edges");
    }

    /// <summary>Formats that would pass for an edge list, and give wrong scores.</summary>
    private static string? Unsupported(InputFile file, TextSample sample)
    {
        string first = sample.Lines.Count > 0 ? sample.Lines[0].Text : "";
        return file.Head.Contains((byte)0) ? "binary data"
            : file.Head.AsSpan().StartsWith("%%MatrixMarket"u8) ? "a Matrix Market file"
            : first.StartsWith('*') ? "a Pajek file"
            : first.StartsWith("<?xml", StringComparison.Ordinal) ? "XML"
            : FileNames.Extension(file.Name) is ".graph" or ".metis" or ".graph-txt" or ".gml" or ".dat" ? $"a {FileNames.Extension(file.Name)} file"
            : null;
    }
}

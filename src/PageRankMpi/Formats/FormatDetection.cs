using PageRankMpi.Distribution;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats;

/// <summary>How well a file's first lines fit a format that has no mark of its own.</summary>
internal enum Fit
{
    None,

    /// <summary>The file is more likely an edge list, but the user should know of the other reading.</summary>
    Possible,

    /// <summary>An edge list is about as likely.</summary>
    Even,
    Likely,
}

/// <summary>
/// Tells a file's format: by a mark that cannot be mistaken, then by its extension, then by the shape of its first
/// lines. A guess is either proven by the file or told to the user, and two readings that are about as likely are
/// refused. Every rank comes to the same answer, since all see the same first bytes.
/// </summary>
internal static class FormatDetection
{
    /// <summary>Shapes whose readers prove the guess, by checking the counts that the file declares.</summary>
    private static readonly (string Name, Func<TextSample, bool> Recognises)[] CountedShapes =
    [
        ("crs", CrsReader.Recognises),
        ("url-list", UrlListReader.Recognises),
        ("graph-txt", AsciiGraphReader.Recognises),
        ("metis", sample => MetisReader.Recognises(sample) || sample.Extension == ".graph"),
    ];

    /// <summary>Shapes that an edge list could have too.</summary>
    private static readonly (string Name, string Meaning, Func<InputFile, TextSample, Fit> Fits)[] Lookalikes =
    [
        ("matrix", "a matrix with a row for each source and a column for each target", (_, sample) =>
            DenseLayout.FitOf(sample)
        ),
        ("lgl", "LGL, in which '# page' stands above that page's targets", (file, _) => LglReader.FitOf(file)),
        ("sif", "SIF, whose lines hold a source, a relation and targets", (_, sample) => SifReader.FitOf(sample)),
        ("adjacency", "an adjacency list, whose lines hold a page and its targets", (_, sample) =>
            AdjacencyReader.Recognises(sample) ? Fit.Likely : Fit.None
        ),
    ];

    public static GraphFormat Of(Reading reading)
    {
        InputFile file = reading.File;
        if (ByFirstBytes(reading) is { } certain)
            return GraphFormats.Named(certain);

        var sample = new TextSample(file);
        if (ByMark(file, sample) is { } marked)
            return GraphFormats.Named(marked);
        string? named = ByExtension(file);
        bool mayBeAnything = named is null or "csv" or "json";
        if (mayBeAnything)
            ForeignFormats.Refuse(file, sample);
        return GraphFormats.Named(named is null or "csv" ? ByShape(reading, sample, named) : named);
    }

    private static string? ByFirstBytes(Reading reading)
    {
        InputFile file = reading.File;
        if (file.Head.AsSpan().StartsWith(PrgLayout.Magic))
            return "prg";
        if (file.Extension == ".graph")
        {
            bool hasProperties = reading.World.Broadcast(File.Exists(BvProperties.PathOf(file.Name)));
            if (hasProperties || file.Head.Contains((byte)0))
                return "bvgraph";
        }

        return GraphFormats.All.FirstOrDefault(format => format.Recognises?.Invoke(file) == true)?.Name;
    }

    private static string? ByMark(InputFile file, TextSample sample) =>
        XmlInput.RootOf(file) switch
        {
            "graphml" => "graphml",
            "gexf" => "gexf",
            _ when sample.Preamble is [TextWriters.NoHeaderLine, ..] => "edges",
            _ when MatrixMarketReader.Recognises(sample) => "mtx",
            _ when DotReader.Recognises(file) => "dot",
            _ when PajekReader.Recognises(sample) => "pajek",
            _ when GmlReader.Recognises(sample) => "gml",
            _ when LinksFileReader.Recognises(sample) => "links",
            _ when MultilineReader.Recognises(sample) => "multiline",
            null
                when file.Head is [(byte)'<', (byte)'?' or (byte)'!', ..]
                    && file.Head.AsSpan().IndexOf("graphml"u8) >= 0 => "graphml",
            _ => null,
        };

    /// <summary>Too many things are called .txt or .graph for those to say much.</summary>
    private static string? ByExtension(InputFile file) =>
        GraphFormats.ByExtension(file.Extension)?.Name is { } name && name != "edges" && file.Extension != ".graph"
            ? name
            : null;

    /// <param name="table">The kind of table that the extension names, which leaves only a matrix to consider.</param>
    private static string ByShape(Reading reading, TextSample sample, string? table)
    {
        if (table is null && Array.Find(CountedShapes, shape => shape.Recognises(sample)).Name is { } counted)
            return counted;

        // Whoever names columns, or calls a file an edge list, has said that it is one.
        string fallback = table ?? "edges";
        bool saidToBeTable =
            (reading.Options.Columns.Source ?? reading.Options.Columns.Target) is not null
            || sample.Extension is ".edges" or ".el" or ".edgelist" or ".e";
        foreach ((string name, string meaning, Func<InputFile, TextSample, Fit> fits) in Lookalikes)
        {
            bool ruledOut =
                name == "matrix" ? saidToBeTable : table is not null || (saidToBeTable && name != "adjacency");
            switch (ruledOut ? Fit.None : fits(reading.File, sample))
            {
                case Fit.Likely:
                    reading.Notes.Add(
                        $"the file is taken as {meaning}; {ReadSetting.Format} {fallback} reads a link a line"
                    );
                    return name;
                case Fit.Even:
                    throw new InputException(
                        $"{sample.Name}: found lines that can be read in two ways, expected {ReadSetting.Format} to "
                            + $"choose: {ReadSetting.Format} {fallback} takes {Printable.Quote(sample.Lines[0].Text)} "
                            + $"as a link, and {ReadSetting.Format} {name} takes the file as {meaning}"
                    );
                case Fit.Possible:
                    reading.Notes.Add(
                        $"the file is taken as a link a line; {ReadSetting.Format} {name} reads {meaning}"
                    );
                    break;
            }
        }

        return fallback;
    }
}

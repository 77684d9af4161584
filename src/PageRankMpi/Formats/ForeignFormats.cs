using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats;

/// <summary>
/// Well-known formats that are not read. Each is refused by name, so that none passes for an edge list.
/// </summary>
internal static class ForeignFormats
{
    private const string AsGraph = "save it as GraphML or an edge list";
    private const string AsTable = "save its links as CSV or Parquet";
    private const string Unpack = "unpack it";
    private const string NoGraph = "it holds no graph";

    private static readonly SearchValues<char> InNumbers = SearchValues.Create("0123456789.,; \t\n");

    /// <summary>The first bytes of binary formats, with a character for each byte.</summary>
    private static readonly (string Start, string Name, string Advice)[] Signatures =
    [
        ("\u0080\u0002", "a Python pickle", AsGraph),
        ("\u0080\u0003", "a Python pickle", AsGraph),
        ("\u0080\u0004", "a Python pickle", AsGraph),
        ("\u0080\u0005", "a Python pickle", AsGraph),
        ("ORC\n", "an ORC file", AsTable),
        ("Obj\u0001", "an Avro file", AsTable),
        ("\u00E2\u009B\u00BE gt", "a graph-tool file", AsGraph),
        ("X\n\0\0", "R's RDS", AsGraph),
        ("RDX2\n", "R's RData", AsGraph),
        ("RDX3\n", "R's RData", AsGraph),
        ("\u0089HDF", "an HDF5 file", AsTable),
        ("SQLite format 3\0", "an SQLite database", AsTable),
        ("FEA1", "Feather of version 1", AsTable),
        ("<stata_dta>", "a Stata file", AsTable),
        ("$FL2", "an SPSS file", AsTable),
        ("PK\u0003\u0004", "an office document or a zip file within an archive", AsTable),
        ("7z\u00BC\u00AF", "a 7-Zip archive", Unpack),
        ("Rar!\u001A", "a RAR archive", Unpack),
        ("\u0004\"M\u0018", "LZ4 compression", Unpack),
        ("%PDF-", "a PDF document", NoGraph),
        ("%!PS", "a PostScript document", NoGraph),
        ("{\\rtf", "an RTF document", "save it as plain text"),
        ("\u0089PNG", "a PNG image", NoGraph),
        ("\u00FF\u00D8\u00FF", "a JPEG image", NoGraph),
        ("version https://git-lfs", "a Git LFS pointer", "git lfs pull fetches the file itself"),
    ];

    /// <summary>How text formats start, once empty lines and comments are left out.</summary>
    private static readonly (string Pattern, string Name, string Advice)[] Openings =
    [
        (@"(?i:dl)(\s*\n|[ ,]+(?i:n[rcm]?|format)\s*=)", "UCINET's DL", AsGraph),
        (@"(?i:nodedef)>", "GUESS's GDF", AsGraph),
        (@"(?i:\*(node|tie) (data|properties))", "NetDraw's VNA", AsGraph),
        (@"(c( .*)?\n)*p +[a-z]+ +\d+ +\d+( +\d+)?\n", "DIMACS", AsGraph),
        (@">>(graph6|sparse6|digraph6)<<", "graph6", AsGraph),
        (@"LEDA\.GRAPH", "a LEDA graph", AsGraph),
        (@"\(tlp ", "Tulip's TLP", AsGraph),
        (@"(Weighted)?AdjacencyGraph\n", "Ligra's adjacency graph", AsGraph),
        (@"(graph|flowchart) +(TD|TB|BT|LR|RL);?\n", "a Mermaid diagram", AsGraph),
        (@"@startuml", "a PlantUML diagram", AsGraph),
        (@"(?i:@relation) ", "Weka's ARFF", AsTable),
        (@"(@prefix|@base|PREFIX|BASE) +(\S*: *)?<", "RDF in Turtle", AsTable),
        (@"(<\S*>|_:\S+)\s+<\S*>\s+\S.*\.\n", "RDF in N-Triples", AsTable),
        (@"(.*\n){1,3}(?i:[rpci][suhzr][ae])( +\d+){3,4}\n\(", "a Harwell-Boeing matrix", "save it as Matrix Market"),
        (
            @"(--.*\n|/\*.*\n)*(?i:(create|drop) table|insert into|begin transaction|pragma \w+=)",
            "an SQL dump",
            AsTable
        ),
        (@"(CREATE|MERGE) *\(\w*[:) ]", "a Cypher script", AsTable),
        (@"---\n|!!python/|(nodes|edges|links|graph):\n(- |\w+: )", "YAML", AsGraph),
        (@"c(copy_reg|networkx\S*|igraph\S*)\n|\([dl]p0\n", "a Python pickle", AsGraph),
        (@"(RDA[23]\n)?A\n[23]\n\d{6}\n", "R's RDS", AsGraph),
    ];

    /// <summary>All the openings in one pattern, in which each is a group.</summary>
    private static readonly Lazy<Regex> AnyOpening = new(() =>
    {
        IEnumerable<string> groups = Openings.Select((opening, index) => $"(?<n{index}>{opening.Pattern})");
        return new Regex($@"\A({string.Join('|', groups)})", RegexOptions.ExplicitCapture);
    });

    /// <summary>Fails if the file is in a format that is known and not read, or is no text at all.</summary>
    public static void Refuse(InputFile file, TextSample sample)
    {
        if ((ByFirstBytes(file) ?? ByText(file, sample)) is (string name, string advice))
        {
            throw new InputException(
                $"{file.Name}: found {name}, expected a format that can be read; {advice}. {ReadSetting.Format} "
                    + $"reads it as one of {string.Join(", ", GraphFormats.All.Select(format => format.Name))}"
            );
        }
    }

    private static (string Name, string Advice)? ByFirstBytes(InputFile file)
    {
        string start = Encoding.Latin1.GetString(file.Head, 0, Math.Min(32, file.Head.Length));
        foreach ((string signature, string name, string advice) in Signatures)
        {
            if (start.StartsWith(signature, StringComparison.Ordinal))
                return (name, advice);
        }

        if (!file.Head.Contains((byte)0))
            return null;
        return start.StartsWith("ORC", StringComparison.Ordinal) ? ("an ORC file", AsTable) : ("binary data", AsTable);
    }

    private static (string Name, string Advice)? ByText(InputFile file, TextSample sample)
    {
        // Most large files are lists of numbers, and need not pay for the patterns.
        string text = string.Concat(sample.Lines.Take(100).Select(line => line.Text + "\n"));
        bool isNumbers = !text.AsSpan().ContainsAnyExcept(InNumbers);
        if (!isNumbers && AnyOpening.Value.Match(text) is { Success: true } match)
        {
            (_, string name, string advice) = Openings.Where((_, index) => match.Groups[$"n{index}"].Success).First();
            return (name, advice);
        }

        if (file.Extension is ".g6" or ".s6" or ".d6")
            return ("graph6", AsGraph);
        if (file.Extension == ".tgf" || IsTgf(file, sample))
            return ("the Trivial Graph Format (TGF)", AsGraph);
        return file.Extension == ".json" ? null : ByBrackets(file, text);
    }

    private static (string Name, string Advice)? ByBrackets(InputFile file, string text)
    {
        string? root = XmlInput.RootOf(file);
        bool isMarkup =
            text is ['<', '?' or '!', ..]
            || text.StartsWith("<html", StringComparison.OrdinalIgnoreCase)
            || (root is not null && (text.Contains("</") || text.Contains("/>\n") && text.Contains("=\"")));
        return root switch
        {
            "graph" when isMarkup => ("XGMML", AsGraph),
            "gxl" when isMarkup => ("GXL", AsGraph),
            "RDF" when isMarkup => ("RDF in XML", AsTable),
            "urlset" or "sitemapindex" when isMarkup => ("a sitemap", "it holds no links, so crawl the site"),
            _ when isMarkup => ("XML or HTML", "it is neither GraphML nor GEXF, and may be a download that failed"),
            _ when text is ['{' or '[', ..] => ("JSON or a Python literal with no 'links' or 'edges'", AsGraph),
            _ => null,
        };
    }

    /// <summary>Lines that each declare a new id, then a lone #, then links between those ids.</summary>
    private static bool IsTgf(InputFile file, TextSample sample)
    {
        int mark = Math.Max(file.Head.AsSpan().IndexOf("\n#\n"u8), file.Head.AsSpan().IndexOf("\n#\r"u8));
        string[] ids =
        [
            .. sample.Lines.Where(line => line.End <= mark + 1).Select(line => line.Split().FirstOrDefault("")),
        ];
        string[][] links = [.. sample.Lines.Skip(ids.Length).Select(line => line.Split())];
        return ids.Length > 1
            && ids.Distinct().Count() == ids.Length
            && links.Length > 0
            && links.All(link => link.Length >= 2 && ids.Contains(link[0]) && ids.Contains(link[1]))
            && !sample
                .Lines.Take(ids.Length)
                .Any(line => line.Split() is [string id, string to, ..] && to != id && ids.Contains(to));
    }
}

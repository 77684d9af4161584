using CommandLine;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

/// <summary>
/// The options of every verb that reads a graph. The hidden ones are told in <c>pagerank help files</c>.
/// </summary>
internal abstract class ReadingVerb : Verb
{
    [Option("format", MetaValue = "F", HelpText = "Overrides detection; pagerank help files lists the formats.")]
    public string? Format { get; set; }

    [Option("weighted", HelpText = "Use the links' weights.")]
    public bool Weighted { get; set; }

    [Option("undirected", HelpText = "Each link counts both ways.")]
    public bool Undirected { get; set; }

    [Option("transpose", HelpText = "Reverse every link.")]
    public bool Transpose { get; set; }

    [Option(
        "duplicates",
        MetaValue = "D",
        HelpText = "merge or count repeated links. Default: merge, but count in convert."
    )]
    public string? RepeatedLinks { get; set; }

    [Option("self-loops", MetaValue = "S", Default = "keep", HelpText = "keep or drop links from a page to itself.")]
    public string SelfLinks { get; set; } = "";

    [Option("vertices", MetaValue = "FILE", HelpText = "A list or table of pages, including those with no links.")]
    public string? Vertices { get; set; }

    [Option("names", MetaValue = "PATH", HelpText = "A file or folder of id<TAB>name lines. Every id is a page.")]
    public string? Names { get; set; }

    [Option(
        "where",
        MetaValue = "COLUMN=VALUE",
        Hidden = true,
        HelpText = "Only the rows of a table that match. May be repeated."
    )]
    public IEnumerable<string> Where { get; set; } = [];

    [Option(
        "index-base",
        MetaValue = "B",
        Hidden = true,
        HelpText = "0 or 1: where the indices of a CRS or triplet file start, if the file cannot show it."
    )]
    public string? IndexBase { get; set; }

    [Option(
        "source-column",
        MetaValue = "C",
        Hidden = true,
        HelpText = "A table's column of sources, by name or by number from 1."
    )]
    public string? SourceColumn { get; set; }

    [Option("target-column", MetaValue = "C", Hidden = true, HelpText = "Its column of targets.")]
    public string? TargetColumn { get; set; }

    [Option(
        "weight-column",
        MetaValue = "C",
        Hidden = true,
        HelpText = "Its column of weights, which implies --weighted."
    )]
    public string? WeightColumn { get; set; }

    [Option(
        "header",
        MetaValue = "H",
        Hidden = true,
        HelpText = "yes or no: whether a table's first line names its columns."
    )]
    public string? Header { get; set; }

    [Option(
        "separator",
        MetaValue = "S",
        Hidden = true,
        HelpText = "What separates a table's fields: tab, space, or one character."
    )]
    public string? Separator { get; set; }

    [Option(
        "comments",
        MetaValue = "C",
        Hidden = true,
        HelpText = "yes or no: whether a line like '#a b' is a comment."
    )]
    public string? Comments { get; set; }

    [Option("as-typed", Hidden = true, HelpText = "Keep a table's names as they are typed, so that 7.0 is not 7.")]
    public bool AsTyped { get; set; }

    [Option("sheet", MetaValue = "NAME", Hidden = true, HelpText = "The sheet to take from an Excel workbook.")]
    public string? Sheet { get; set; }

    [Option(
        "encoding",
        MetaValue = "E",
        Hidden = true,
        HelpText = "The code page of a file that is neither Unicode nor Windows-1252."
    )]
    public string? CodePage { get; set; }

    [Option(
        "variable",
        MetaValue = "NAME",
        Hidden = true,
        HelpText = "The matrix to take from a MAT file that has several."
    )]
    public string? Variable { get; set; }

    protected ReadOptions ReadOptions(Duplicates duplicates = Duplicates.Merge) =>
        new()
        {
            Format = Format is null ? null : GraphFormats.Named(Format).Name,
            Weights = Weighted || WeightColumn is not null ? WeightUse.Require : WeightUse.Ignore,
            Columns = new ColumnChoice(SourceColumn, TargetColumn, WeightColumn),
            Where = [.. Where.Select(RowCondition.Parse)],
            Header = YesOrNo("--header", Header),
            Comments = YesOrNo("--comments", Comments),
            AsTyped = AsTyped,
            Sheet = Sheet,
            Separator = Separator switch
            {
                null => null,
                "tab" => (byte)'\t',
                "space" => (byte)' ',
                [< '\x7F' and not ('"' or '\n') and char one] => (byte)one,
                _ => throw Choices.Unknown("--separator", Separator, ["tab", "space", "or one character"]),
            },
            Encoding = CodePage,
            Variable = Variable,
            Vertices = Vertices,
            Names = Names,
            IndexBase = Integer("--index-base", IndexBase, 0, 1),
            Rules = new LinkRules
            {
                Undirected = Undirected,
                Transpose = Transpose,
                Duplicates = RepeatedLinks is null
                    ? duplicates
                    : Choices.Parse<Duplicates>("--duplicates", RepeatedLinks),
                SelfLoops = Choices.Parse<SelfLoops>("--self-loops", SelfLinks),
            },
        };

    private static bool? YesOrNo(string flag, string? answer) =>
        answer switch
        {
            null => null,
            "yes" => true,
            "no" => false,
            _ => throw Choices.Unknown(flag, answer, ["yes", "no"]),
        };
}

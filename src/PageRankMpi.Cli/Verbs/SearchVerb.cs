using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Runtime;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Verbs;

[Verb("search", HelpText = "Find the pages of a crawl that hold some words, best first.")]
internal sealed class SearchVerb : Verb
{
    [Value(0, MetaName = "SITE.db", Required = true, HelpText = "A store written by crawl.")]
    public string Site { get; set; } = "";

    [Value(
        1,
        MetaName = "WORDS",
        Required = true,
        HelpText = "Plain text. Put -- before words that start with a dash."
    )]
    public IEnumerable<string> Words { get; set; } = [];

    [Option(
        "order",
        MetaValue = "O",
        Default = "combined",
        HelpText = "combined (relevance and PageRank), relevance, pagerank or hits."
    )]
    public string Order { get; set; } = "";

    [Option("top", MetaValue = "K", Default = "10", HelpText = "Pages to show.")]
    public string? Top { get; set; }

    [Option("output", MetaValue = "FILE", HelpText = "Write the pages found to a .csv or .json file.")]
    public string? Output { get; set; }

    [Option("format", MetaValue = "F", HelpText = "csv or json, in place of text or of what the file's name says.")]
    public string? Format { get; set; }

    public override string Example => "pagerank search site.db regular expressions";

    protected override int Execute(ICommunicator world, Terminal terminal) => OnOneRank(world, _ =>
        {
            SearchOrder order = Choices.Parse<SearchOrder>("--order", Order);
            int top = Integer("--top", Top, 1)!.Value;
            TableFormat? format = ExportFormat();
            OutputFile.RequireDistinct([Output], [Site]);
            var file = new OutputFile(Output ?? "-");

            SearchResult result = Store.Update(Site, store => Search.Find(store, string.Join(' ', Words), order, top));
            Explain(result, terminal);
            if (format is { } export)
                TableFile.Write(TableOf(result.Matches), file, export);
            else
                terminal.Result(string.Concat(result.Matches.Select(TextOf)));
        });

    private static void Explain(SearchResult result, Terminal terminal)
    {
        foreach ((string typed, string used) in result.Corrections)
            terminal.Note($"no page holds {Printable.Quote(typed)}; did you mean {Printable.Quote(used)}? Using that");
        if (result.Matches.Count == 0)
            terminal.Note("no page holds any of those words");
        else if (result.IsPartial)
            terminal.Note("no page holds all of those words; these hold the most");
    }

    private static string TextOf(Match match, int index) =>
        $"{index + 1, 3}. {Printable.Of(match.Title.Length > 0 ? match.Title : "(no title)")}\n"
        + $"     {Printable.Of(match.Url)}\n     {Printable.Of(match.Snippet)}\n";

    private static Table TableOf(List<Match> matches)
    {
        var table = new Table("matches", "rank", "url", "title", "score", "snippet");
        foreach ((int index, Match match) in matches.Index())
            table.Add(index + 1, match.Url, match.Title, match.Score, match.Snippet);
        return table;
    }

    private TableFormat? ExportFormat()
    {
        if (Format is not null)
            return Choices.Parse<TableFormat>("--format", Format);
        return Output is null ? null : TableFile.FormatOf(Output, ".csv or .json");
    }
}

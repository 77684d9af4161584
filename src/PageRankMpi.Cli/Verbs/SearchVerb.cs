using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Runtime;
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

    public override string Example => "pagerank search site.db regular expressions";

    protected override int Execute(ICommunicator world, Terminal terminal) => OnOneRank(world, _ =>
        {
            SearchOrder order = Choices.Parse<SearchOrder>("--order", Order);
            int top = Integer("--top", Top, 1)!.Value;
            List<Match> matches = Store.Use(Site, create: false, store =>
                Search.Find(store, string.Join(' ', Words), order, top)
            );
            if (matches.Count == 0)
                terminal.Note("no page holds all of those words");
            foreach ((int place, Match match) in matches.Index())
            {
                terminal.Result(
                    $"{place + 1, 3}. {Printable.Of(match.Title.Length > 0 ? match.Title : "(no title)")}\n"
                        + $"     {Printable.Of(match.Url)}\n     {Printable.Of(match.Snippet)}\n"
                );
            }
        });
}

using System.Diagnostics;
using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Runtime;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Verbs;

[Verb("crawl", HelpText = "Crawl a site or a folder into a store that can be ranked and searched.")]
internal sealed class CrawlVerb : Verb
{
    [Value(0, MetaName = "URL", Required = true, HelpText = "Where to start, or a folder of HTML files.")]
    public string Start { get; set; } = "";

    [Option(
        "output",
        MetaValue = "SITE.db",
        Required = true,
        HelpText = "The store. If it holds this crawl, the crawl goes on."
    )]
    public string Output { get; set; } = "";

    [Option(
        "scope",
        MetaValue = "S",
        Default = "host",
        HelpText = "host, path (below the start's folder), domain (with subdomains) or any."
    )]
    public string Scope { get; set; } = "";

    [Option("max-depth", MetaValue = "N", Default = "100", HelpText = "The most links to follow from the start.")]
    public string? MaxDepth { get; set; }

    [Option("max-pages", MetaValue = "N", Default = "100000", HelpText = "The most addresses to try.")]
    public string? MaxPages { get; set; }

    [Option("query-strings", MetaValue = "Q", Default = "keep", HelpText = "keep or drop.")]
    public string Queries { get; set; } = "";

    [Option("links-only", HelpText = "Store no text; the crawl can then be ranked but not searched.")]
    public bool LinksOnly { get; set; }

    [Option("delay", MetaValue = "S", Default = "0.2", HelpText = "Seconds between requests to a host.")]
    public string? Delay { get; set; }

    [Option("concurrency", MetaValue = "N", Default = "4", HelpText = "Requests under way at once.")]
    public string? Concurrency { get; set; }

    [Option("timeout", MetaValue = "S", Default = "30", HelpText = "Seconds that one request may take.")]
    public string? Timeout { get; set; }

    public override string Example => "pagerank crawl http://localhost:8000/ --output site.db --delay 0";

    protected override int Execute(ICommunicator world, Terminal terminal) => OnOneRank(world, _ =>
        {
            var clock = Stopwatch.StartNew();
            int fetched = Crawler.Run(
                Start,
                Output,
                new CrawlOptions
                {
                    Scope = Choices.Parse<Scope>("--scope", Scope),
                    MaxDepth = Integer("--max-depth", MaxDepth, 0)!.Value,
                    MaxPages = Integer("--max-pages", MaxPages, 1)!.Value,
                    KeepQueries = Queries is "keep" or "drop"
                        ? Queries == "keep"
                        : throw Choices.Unknown("--query-strings", Queries, ["keep", "drop"]),
                    KeepText = !LinksOnly,
                    Delay = Seconds("--delay", Delay),
                    Timeout = Seconds("--timeout", Timeout),
                    Concurrency = Integer("--concurrency", Concurrency, 1, 256)!.Value,
                    Progress = (done, waiting) =>
                    {
                        if (terminal.WantsProgress)
                            terminal.Progress($"{done:N0} pages done, {waiting:N0} waiting");
                    },
                }
            );
            terminal.Note(Store.Use(Output, create: false, store =>
                {
                    var site = new Site(store);
                    if (!site.Pages.Exists(page => page.State is PageState.Html or PageState.OtherFile))
                    {
                        throw new InputException(
                            $"{Start}: no page could be fetched: {Printable.Of(WhyNot(site.Pages.FirstOrDefault()))}"
                        );
                    }
                    if (!LinksOnly)
                        Search.Index(store);
                    return $"tried {Summary.Count(fetched, "URL")} in {clock.Elapsed.TotalSeconds:F1} s; "
                        + $"{Output} holds {SiteReport.Counts(store, site)}";
                }));
        });

    private static string WhyNot(SitePage? first) =>
        first?.State switch
        {
            null => "it holds no HTML file",
            PageState.Disallowed => "robots.txt bars it",
            PageState.Redirect => $"it redirects to {first.Detail}; start there, or widen --scope or --max-pages",
            _ => first.Detail,
        };

    private static TimeSpan Seconds(string option, string? text) =>
        Number(option, text) is >= 0 and <= 86_400 and double seconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new InputException($"{option}: found {text}, expected 0 to 86400 seconds");
}

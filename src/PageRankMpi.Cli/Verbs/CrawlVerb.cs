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
        HelpText = "The file to keep the crawl in. If it holds this crawl already, the crawl goes on."
    )]
    public string Output { get; set; } = "";

    [Option("refresh", HelpText = "Fetch again what may have changed, and show what that does to the scores.")]
    public bool Refreshes { get; set; }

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

    [Option(
        "query-strings",
        MetaValue = "Q",
        Default = "keep",
        HelpText = "keep or drop the part of an address after its '?'."
    )]
    public string Queries { get; set; } = "";

    [Option("links-only", HelpText = "Store no text; the crawl can then be ranked but not searched.")]
    public bool LinksOnly { get; set; }

    [Option("no-sitemaps", HelpText = "Follow links only, and do not look in sitemaps for more pages.")]
    public bool NoSitemaps { get; set; }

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
            int tried = Crawler.Run(Start, Output, Options(terminal));
            (string counts, string changes) = Store.Update(Output, Conclude);
            terminal.Note(
                $"tried {Summary.Count(tried, "URL")} in {clock.Elapsed.TotalSeconds:F1} s; {Output} holds {counts}"
            );
            if (tried == 0 && !Refreshes)
                terminal.Note("nothing was left to fetch; add --refresh to fetch again what may have changed");
            terminal.Result(changes);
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

    private CrawlOptions Options(Terminal terminal) =>
        new()
        {
            Scope = Choices.Parse<Scope>("--scope", Scope),
            MaxDepth = Integer("--max-depth", MaxDepth, 0)!.Value,
            MaxPages = Integer("--max-pages", MaxPages, 1)!.Value,
            KeepQueries = Queries is "keep" or "drop"
                ? Queries == "keep"
                : throw Choices.Unknown("--query-strings", Queries, ["keep", "drop"]),
            KeepText = !LinksOnly,
            Refresh = Refreshes,
            ReadSitemaps = !NoSitemaps,
            Delay = Seconds("--delay", Delay),
            Timeout = Seconds("--timeout", Timeout),
            Concurrency = Integer("--concurrency", Concurrency, 1, 256)!.Value,
            Note = terminal.Note,
            Progress = (done, waiting) =>
            {
                if (terminal.WantsProgress)
                    terminal.Progress($"{done:N0} pages done, {waiting:N0} waiting");
            },
        };

    /// <summary>Makes the store ready for search, and says what it holds and what a refresh changed.</summary>
    private (string Counts, string Changes) Conclude(Store store)
    {
        var site = new Site(store);
        if (!site.Pages.Exists(page => page.State is PageState.Html or PageState.OtherFile))
        {
            SitePage? first = site.Pages.ElementAtOrDefault(site.Start ?? 0);
            throw new InputException($"{Start}: no page could be fetched: {Printable.Of(WhyNot(first))}");
        }
        if (!LinksOnly)
            Indexer.Update(store, site);

        string counts = SiteReport.Counts(site.Pages, store.NotFetched);
        if (!Refreshes || !site.WasRefreshed)
            return (counts, "");
        return (counts, SiteReport.OfRefresh(Refresh.Changes(store), Refresh.Moves(site, Scores.Update(store, site))));
    }
}

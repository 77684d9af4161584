using PageRankMpi.Formats.Files;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Printing;

/// <summary>What a site's owner wants to know of a crawl, as text for a terminal.</summary>
internal static class SiteReport
{
    private const int ListedChanges = 10;

    public static string Counts(IEnumerable<SitePage> pages, long notFetched)
    {
        ILookup<PageState, SitePage> byState = pages.ToLookup(page => page.State);
        return $"{Summary.Count(byState[PageState.Html].Count(), "HTML page")}, "
            + $"{Summary.Count(byState[PageState.OtherFile].Count(), "other file")}, "
            + $"{byState[PageState.Broken].Count():N0} broken, "
            + $"{byState[PageState.Disallowed].Count():N0} barred by robots.txt, {notFetched:N0} not yet fetched";
    }

    public static string Of(Audit audit)
    {
        IEnumerable<string> levels = audit
            .Pages.CountBy(page => page.Depth ?? int.MaxValue)
            .OrderBy(level => level.Key)
            .Select(level => $"{(level.Key == int.MaxValue ? "not reached" : level.Key)}: {level.Value}");
        return Lines([
            $"crawl              {audit.Job}",
            $"fetched            {Counts(audit.Pages.Select(facts => facts.Page), audit.NotFetched)}",
            $"pages by depth     {string.Join(", ", levels)}",
            .. Section("Broken links", audit.BrokenLinks().GroupBy(link => link.Target).SelectMany(LinksTo)),
            .. Section(
                "Redirects",
                audit.RedirectChains().Select(chain => $"  {string.Join(" -> ", chain.Steps)} ({chain.Ending})")
            ),
            .. Section(
                "Orphans (HTML pages that no links lead to from the start)",
                audit.Orphans.Select(orphan => $"  {orphan.Page.Url}")
            ),
            .. Section(
                "Dead ends (HTML pages with no links within the crawl)",
                audit.DeadEnds.Select(end => $"  {end.Page.Url}")
            ),
        ]);
    }

    /// <summary>What a refresh found, and the pages whose rank it moved most.</summary>
    public static string OfRefresh(ILookup<Change, string> changes, List<RankMove> moves)
    {
        (Change Kind, string Name)[] kinds =
        [
            (Change.Edited, "changed"),
            (Change.New, "new"),
            (Change.Broken, "newly broken"),
            (Change.NotChecked, "kept because the server failed to answer"),
        ];
        IEnumerable<string> counts = kinds.Select(kind => $"{changes[kind.Kind].Count():N0} {kind.Name}");
        List<string> lines = [$"{changes[Change.None].Count():N0} unchanged, {string.Join(", ", counts)}"];
        foreach ((Change kind, string name) in kinds)
            lines.AddRange(changes[kind].Take(ListedChanges).Select(url => $"  {name}: {url}"));

        lines.Add(
            moves.Count == 0
                ? "No page's score changed."
                : $"The scores of {Summary.Count(moves.Count, "page")} changed. These moved most:"
        );
        if (moves.Count > 0)
            lines.Add($"  {"before", 10} {"after", 10} {"change", 9}  page");
        foreach (RankMove move in moves.Take(ListedChanges))
        {
            string change = move.Before == 0 ? "new" : $"{move.After / move.Before - 1:+0.0%;-0.0%;0.0%}";
            lines.Add($"  {move.Before, 10:F7} {move.After, 10:F7} {change, 9}  {move.Url}");
        }

        return Lines(lines);
    }

    private static IEnumerable<string> Section(string title, IEnumerable<string> lines) =>
        ["", $"{title}:", .. lines.DefaultIfEmpty("  none")];

    private static IEnumerable<string> LinksTo(IGrouping<PageFacts, BrokenLink> links) =>
        links
            .Where(link => link.Holder is not null)
            .Select(link =>
                $"      on {link.Holder!.Page.Url}{(link.Url == links.Key.Page.Url ? "" : $", as {link.Url}")}"
            )
            .Prepend($"  {links.Key.Page.Url} ({links.First().Problem})");

    private static string Lines(IEnumerable<string> lines) =>
        string.Concat(lines.Select(line => Printable.Of(line) + "\n"));
}

using PageRankMpi.Runtime;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Printing;

internal enum SiteList
{
    Pages,
    Broken,
    Redirects,
    Orphans,
    DeadEnds,
    Changes,
}

/// <summary>The lists of a crawl, in full, for export.</summary>
internal static class SiteTables
{
    public static Table Of(Audit audit, SiteList list) =>
        list switch
        {
            SiteList.Broken => BrokenLinks(audit),
            SiteList.Redirects => Redirects(audit),
            SiteList.Orphans => Pages(audit.Orphans),
            SiteList.DeadEnds => Pages(audit.DeadEnds),
            SiteList.Changes => Changes(audit),
            _ => Pages(audit.Pages),
        };

    private static Table Pages(IEnumerable<PageFacts> pages)
    {
        var table = new Table(
            "pages",
            (
                "url status title depth links_in links_out score kind content_links_in aliases in_sitemap "
                + "noindex detail"
            ).Split(' ')
        );
        foreach (PageFacts facts in pages.OrderByDescending(facts => facts.Score))
        {
            SitePage page = facts.Page;
            table.Add(
                page.Url,
                page.Status,
                facts.Title,
                facts.Depth,
                facts.LinksIn,
                facts.LinksOut,
                facts.Score,
                page.State.Name(),
                facts.ContentLinksIn,
                facts.Aliases,
                facts.InSitemap ? 1 : 0,
                page.NoIndex ? 1 : 0,
                page.Detail
            );
        }

        return table;
    }

    private static Table BrokenLinks(Audit audit)
    {
        var table = new Table("broken", "url", "status", "problem", "on_page", "linked_as", "anchor");
        foreach (BrokenLink link in audit.BrokenLinks())
        {
            SitePage target = link.Target.Page;
            table.Add(target.Url, target.Status, link.Problem, link.Holder?.Page.Url, link.Url, link.Anchor);
        }

        return table;
    }

    private static Table Redirects(Audit audit)
    {
        var table = new Table("redirects", "url", "status", "hops", "final_url", "ending", "links_in", "chain");
        foreach ((List<string> steps, int? status, string ending, int links) in audit.RedirectChains())
            table.Add(steps[0], status, steps.Count - 1, steps[^1], ending, links, string.Join(" -> ", steps));
        return table;
    }

    private static Table Changes(Audit audit)
    {
        var table = new Table("changes", "url", "before", "after", "change");
        audit.Moves.ForEach(move => table.Add(move.Url, move.Before, move.After, move.After - move.Before));
        return table;
    }
}

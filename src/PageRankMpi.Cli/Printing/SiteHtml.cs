using PageRankMpi.Runtime;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Printing;

/// <summary>The report on a site: where its rank collects, where it leaks, and which pages get too little.</summary>
internal sealed class SiteHtml
{
    private const int BestRows = 20;
    private const int MostRows = 200;
    private const int FirstDeepLevel = 4;

    private readonly Audit _audit;
    private readonly Report _report;

    /// <summary>The scheme and host that all pages share, which the tables leave out.</summary>
    private readonly string _origin;

    private SiteHtml(Audit audit)
    {
        _audit = audit;
        string first = audit.Pages[0].Page.Url;
        string origin = first.StartsWith('/') ? "" : Urls.Origin(first);
        bool isShared = audit.Pages.TrueForAll(facts =>
            facts.Page.Url.StartsWith(origin + "/", StringComparison.Ordinal)
        );
        _origin = isShared ? origin : "";
        _report = new Report($"Links and rank of {audit.Job.Split(", scope ")[0]}");
    }

    public static string Of(Audit audit, double navigation)
    {
        var page = new SiteHtml(audit);
        page.Introduce(navigation);
        page.WhereRankCollects();
        page.WhereRankLeaks();
        page.DeepPages();
        page.StarvedPages();
        page.Faults();
        page.LastRefresh();
        return page._report.Html();
    }

    private static double Percent(IEnumerable<PageFacts> pages) => 100 * pages.Sum(page => page.Score);

    /// <summary>Why a page passes no rank on.</summary>
    private static string KindOfLeak(SitePage page) =>
        page.State switch
        {
            _ when Audit.ProblemOf(page) is not null => "broken",
            PageState.Html => "a page with no links",
            PageState.OtherFile => "a file that is not HTML",
            PageState.Disallowed => "barred by robots.txt",
            _ => "a redirect out of the site",
        };

    private string Short(string url) =>
        url.StartsWith(_origin + "/", StringComparison.Ordinal) ? url[_origin.Length..] : url;

    /// <summary>The first folder of a page's path or, in a crawl of several hosts, its host.</summary>
    private string PartOf(PageFacts facts)
    {
        string path = Short(facts.Page.Url).Split('?')[0];
        return path.StartsWith('/') ? path[..(Math.Max(0, path.IndexOf('/', 1)) + 1)] : Urls.Origin(path);
    }

    private void Introduce(double navigation)
    {
        _report.Introduce(
            $"The crawl holds {SiteReport.Counts(_audit.Pages.Select(facts => facts.Page), _audit.NotFetched)}. "
                + "A page's rank is the share of the time that a reader who follows links at random spends on it."
                + (navigation < 1 ? $" Here a navigation link weighs {navigation}, and one in content 1." : "")
        );
        if (_audit.NotFetched > 0)
            _report.Introduce("The crawl is not finished, so links and ranks are those of a part of the site.", true);
    }

    private void WhereRankCollects()
    {
        List<PageFacts> best = [.. _audit.Pages.OrderByDescending(page => page.Score).Take(BestRows)];
        _report.Finding(
            $"The best {Table.Counted(best.Count, "page")} of {_audit.Pages.Count:N0} have {Percent(best):F1}% of the "
                + $"rank. The first is {Short(best[0].Page.Url)}, with {100 * best[0].Score:F1}%."
        );
        _report.Section("Where rank collects");
        _report.Text("A page with many links in, but few from content, owes its rank to menus and footers.");
        AddPages(best, SiteList.Pages);

        var parts = new Table("parts", "Part of the site", "Pages", "Share of pages, %", "Rank, %");
        foreach (var part in _audit.Pages.GroupBy(PartOf).OrderByDescending(Percent).Take(BestRows))
            parts.Add(part.Key, part.Count(), 100.0 * part.Count() / _audit.Pages.Count, Percent(part));
        if (parts.Rows.Count > 1)
            _report.Add(parts);
    }

    private void WhereRankLeaks()
    {
        List<PageFacts> leaks =
        [
            .. _audit.Pages.Where(page => page.LinksOut == 0).OrderByDescending(page => page.Score),
        ];
        _report.Finding(
            $"{Percent(leaks):F2}% of the rank leaks into {Table.Counted(leaks.Count, "page")} with no links out."
        );
        _report.Section("Where rank leaks");
        _report.Text(
            leaks.Count == 0
                ? "Every page passes its rank on."
                : "These pages take rank from those that link to them, and pass none on. Mend the broken ones first."
        );
        var kinds = new Table("kinds", "Kind", "Pages", "Rank, %");
        foreach (var kind in leaks.GroupBy(facts => KindOfLeak(facts.Page)).OrderByDescending(Percent))
            kinds.Add(kind.Key, kind.Count(), Percent(kind));
        AddRows(kinds, SiteList.Pages);

        var table = new Table("leaks", "Page", "Kind", "Rank, %", "Links in");
        leaks.ForEach(leak => table.Add(Short(leak.Page.Url), KindOfLeak(leak.Page), 100 * leak.Score, leak.LinksIn));
        AddRows(table, SiteList.Pages, BestRows);
    }

    private void DeepPages()
    {
        List<PageFacts> deep = [.. _audit.HtmlPages.Where(page => page.Depth >= FirstDeepLevel)];
        _report.Finding($"Pages that lie {FirstDeepLevel} or more clicks from the start: {deep.Count:N0}.");
        _report.Section("Deep pages");
        _report.Text("Depth is the fewest clicks from the start. A link from a page near the start lifts a deep one.");
        var levels = new Table("levels", "Depth", "HTML pages", "Rank, %");
        foreach (var level in _audit.HtmlPages.GroupBy(page => page.Depth).OrderBy(level => level.Key ?? int.MaxValue))
            levels.Add(level.Key, level.Count(), Percent(level));
        AddRows(levels, SiteList.Pages);
        AddPages(deep.OrderByDescending(page => page.Depth), SiteList.Pages, BestRows);
    }

    private void StarvedPages()
    {
        double third = 1.0 / 3 / _audit.Pages.Count;
        List<PageFacts> starved = [.. _audit.HtmlPages.Where(page => page.Score < third).OrderBy(page => page.Score)];
        _report.Finding($"Pages that are starved, with under a third of the mean rank: {starved.Count:N0}.");
        _report.Section("Starved pages");
        _report.Text(
            starved.Count == 0
                ? "No page has under a third of the mean rank."
                : "These have under a third of the mean rank, the least first. Link to those that matter."
        );
        AddPages(starved, SiteList.Pages, BestRows);
    }

    private void Faults()
    {
        var broken = new Table("broken", "Address", "Problem", "On the page", "Link text");
        foreach (BrokenLink link in _audit.BrokenLinks().OrderByDescending(link => link.Target.Score))
        {
            broken.Add(
                Short(link.Url),
                link.Problem,
                link.Holder is null ? null : Short(link.Holder.Page.Url),
                link.Anchor
            );
        }
        var redirects = new Table("redirects", "Chain", "Ending", "Links to its first address");
        foreach (RedirectChain chain in _audit.RedirectChains())
            redirects.Add(string.Join(" → ", chain.Steps.Select(Short)), chain.Ending, chain.Links);
        List<PageFacts> orphans = [.. _audit.Orphans];
        _report.Finding(
            $"The site has {Table.Counted(broken.Rows.Count, "broken link")}, "
                + $"{Table.Counted(redirects.Rows.Count, "redirect")} and {Table.Counted(orphans.Count, "orphan")}."
        );

        _report.Section("Broken links");
        _report.Text(broken.Rows.Count == 0 ? "None." : "Those that waste the most rank come first.");
        AddRows(broken, SiteList.Broken);
        _report.Section("Redirects");
        _report.Text(redirects.Rows.Count == 0 ? "None." : "A link straight to a chain's end spares readers the wait.");
        AddRows(redirects, SiteList.Redirects);
        _report.Section("Orphans");
        _report.Text(orphans.Count == 0 ? "None." : "These pages exist, but no links lead to them from the start.");
        AddPages(orphans, SiteList.Orphans);
    }

    private void LastRefresh()
    {
        if (_audit.Moves.Count == 0)
            return;
        _report.Section("Changes at the last refresh");
        var table = new Table("moves", "Page", "Rank before, %", "Rank after, %");
        _audit.Moves.ForEach(move => table.Add(Short(move.Url), 100 * move.Before, 100 * move.After));
        AddRows(table, SiteList.Changes, BestRows);
    }

    private void AddPages(IEnumerable<PageFacts> pages, SiteList list, int most = MostRows)
    {
        var table = new Table("pages", "Page", "Title", "Rank, %", "Depth", "Links in", "From content");
        foreach (PageFacts page in pages)
        {
            table.Add(
                Short(page.Page.Url),
                page.Title,
                100 * page.Score,
                page.Depth,
                page.LinksIn,
                page.ContentLinksIn
            );
        }
        AddRows(table, list, most);
    }

    /// <summary>
    /// Adds a table unless it is empty. Of a long one it adds the start, and says how to get the rest.
    /// </summary>
    private void AddRows(Table table, SiteList list, int most = MostRows)
    {
        int left = table.Rows.Count - most;
        if (left > 0)
            table.Rows.RemoveRange(most, left);
        if (table.Rows.Count > 0)
            _report.Add(table);
        if (left > 0)
            _report.Text($"And {left:N0} more; pagerank info --list {list.Name()} has them all.");
    }
}

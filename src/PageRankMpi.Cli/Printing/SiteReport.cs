using PageRankMpi.Formats.Files;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Printing;

/// <summary>What a site's owner wants to know of a crawl.</summary>
internal static class SiteReport
{
    private const int ListedHolders = 5;

    public static string Counts(Store store, Site site) =>
        string.Join(
            ", ",
            new[]
            {
                (PageState.Html, "HTML"),
                (PageState.OtherFile, "other files"),
                (PageState.Broken, "broken"),
                (PageState.Disallowed, "barred by robots.txt"),
            }.Select(kind => $"{site.Pages.Count(page => page.State == kind.Item1):N0} {kind.Item2}")
        ) + $", {store.Number("SELECT count(*) FROM pages WHERE state = 0"):N0} not yet fetched";

    public static string Of(Store store)
    {
        var site = new Site(store);
        List<(int Source, int Target)> links = [.. site.Links().Select(link => (link.Source, link.Target)).Distinct()];
        ILookup<int, int> holders = links.ToLookup(link => link.Target, link => link.Source);
        HashSet<int> linking = [.. links.Select(link => link.Source)];
        List<string> lines =
        [
            $"crawl              {store.Setting("job")}",
            $"fetched            {Counts(store, site)}",
            "pages by depth     "
                + $"{string.Join(", ", site.Pages.CountBy(page => page.Depth).OrderBy(level => level.Key).Select(level => $"{level.Key}: {level.Value}"))}",
            "",
            "Broken links:",
        ];
        foreach (
            (int number, SitePage page) in site
                .Pages.Index()
                .Where(entry =>
                    entry.Item.State == PageState.Broken || entry.Item is { State: PageState.Redirect, Alias: > 0 }
                )
        )
        {
            lines.Add(
                $"  {page.Url} "
                    + $"({(page.State == PageState.Broken ? page.Detail : "a redirect that was not followed to an end")})"
            );
            lines.AddRange(holders[number].Take(ListedHolders).Select(holder => $"      on {site.Pages[holder].Url}"));
            if (holders[number].Count() - ListedHolders is > 0 and int more)
                lines.Add($"      and on {more:N0} more");
        }

        lines.AddRange(["", "Dead ends (HTML pages with no links within the crawl):"]);
        lines.AddRange(
            site.Pages.Where((page, number) => page.State == PageState.Html && !linking.Contains(number))
                .Select(page => $"  {page.Url}")
        );
        return string.Concat(lines.Select(line => Printable.Of(line) + "\n"));
    }
}

using AngleSharp.Dom;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Web;

/// <summary>Collects the pages that a site's sitemaps list. It asks no host that is out of the crawl's scope.</summary>
internal sealed class SitemapWalk(WebFetcher fetcher, Boundary boundary, CrawlOptions options)
{
    private const int MostFiles = 1000;

    /// <summary>How many indexes and redirects may lead to a sitemap.</summary>
    private const int MostSteps = 5;

    private readonly HashSet<string> _asked = [];

    public HashSet<string> Pages { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>False if another try, or a higher limit on pages, might find more.</summary>
    public bool IsComplete { get; private set; } = true;

    /// <summary>Reads the sitemaps that a host's robots.txt names, or else those in the usual places.</summary>
    public async Task Visit(string origin)
    {
        List<string>? named = await fetcher.SitemapsOf(origin);
        if (named is null)
        {
            IsComplete = false;
            return;
        }

        foreach (string sitemap in named)
            await Read(sitemap, steps: 0, isGuess: false);
        if (named.Exists(IsInScope))
            return;
        await Read($"{origin}/sitemap.xml", steps: 0, isGuess: true);
        await Read($"{origin}{boundary.Folder}sitemap.xml", steps: 0, isGuess: true);
    }

    private bool IsInScope(string address) =>
        Uri.TryCreate(address, UriKind.Absolute, out Uri? url) && boundary.HoldsHostOf(url);

    /// <param name="isGuess">Whether nothing says that the file exists, so that its absence is no news.</param>
    private async Task Read(string address, int steps, bool isGuess)
    {
        if (_asked.Count > MostFiles || !_asked.Add(address))
            return;
        if (WhyNot(address, steps) is { } reason)
        {
            Note(address, $"is left out: {reason}");
            return;
        }

        Answer answer = await fetcher.Download(address, Sitemap.MostBytes);
        var from = new Url(address);
        if (answer.Location is { } location && Urls.Resolve(from, location) is { } target)
        {
            await Read(target, steps + 1, isGuess);
            return;
        }
        if (answer.Body is null)
        {
            IsComplete &= !Fetched.IsPassing(answer.Status);
            if (!isGuess)
                Note(address, $"could not be fetched: {Printable.Of(answer.Problem)}");
            return;
        }

        Sitemap sitemap = await Sitemap.Parse(answer.Body);
        if (sitemap.Problem is not null && (!isGuess || sitemap.Entries.Count > 0))
            Note(address, $"was read only as far as entry {sitemap.Entries.Count:N0}: {Printable.Of(sitemap.Problem)}");
        bool keepQuery = sitemap.IsIndex || options.KeepQueries;
        foreach (string entry in sitemap.Entries.Select(entry => Urls.Resolve(from, entry, keepQuery)).OfType<string>())
        {
            if (sitemap.IsIndex)
                await Read(entry, steps + 1, isGuess: false);
            else if (boundary.Holds(entry))
                Pages.Add(entry);
        }
    }

    private string? WhyNot(string address, int steps)
    {
        if (!IsInScope(address))
            return "its host is out of scope";
        if (steps > MostSteps)
            return $"more than {MostSteps} indexes and redirects lead to it";
        if (_asked.Count > MostFiles)
            return $"{MostFiles:N0} sitemaps are the most that are read";
        if (Pages.Count < options.MaxPages)
            return null;
        IsComplete = false;
        return $"the others list as many pages as {new Setting("MaxPages")} allows";
    }

    private void Note(string address, string fate) => Notes.Add($"the sitemap {Printable.Of(address)} {fate}");
}

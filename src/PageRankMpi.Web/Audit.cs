namespace PageRankMpi.Web;

/// <summary>A page's place in its site.</summary>
internal sealed class PageFacts(SitePage page, string title, double score)
{
    public SitePage Page => page;

    public string Title => title;

    public double Score => score;

    /// <summary>The fewest links that lead to it from the start, or null if none do.</summary>
    public int? Depth { get; set; }

    public int LinksIn { get; set; }

    public int ContentLinksIn { get; set; }

    public int LinksOut { get; set; }

    /// <summary>How many other addresses count as this page.</summary>
    public int Aliases { get; set; }

    public bool InSitemap { get; set; }
}

/// <param name="Holder">The page that has the link, or null if only a sitemap or the command names the address.</param>
/// <param name="Url">The address as the link has it, which may redirect to the one that is broken.</param>
internal sealed record BrokenLink(PageFacts? Holder, string Url, PageFacts Target, string Problem, string Anchor);

/// <param name="Steps">The first address and all that it leads to, the last of which may not have been fetched.</param>
/// <param name="Links">How many links name the first address.</param>
internal sealed record RedirectChain(List<string> Steps, int? Status, string Ending, int Links);

/// <summary>What a site's owner can act on: each page's standing, and what is wrong.</summary>
internal sealed class Audit
{
    private readonly Site _site;

    /// <param name="navigation">The weight of a navigation link in the scores.</param>
    public Audit(Store store, double navigation = 1)
    {
        _site = new Site(store);
        Job = store.Setting("job") ?? "";
        NotFetched = store.NotFetched;
        var titles = store
            .Rows("SELECT id, title FROM texts")
            .ToDictionary(row => row.GetInt64(0), row => row.GetString(1));
        double[] scores = Scores.PageRankOf(_site, navigation);
        Pages =
        [
            .. _site.Pages.Select((page, i) => new PageFacts(page, titles.GetValueOrDefault(page.Id, ""), scores[i])),
        ];
        Moves = navigation == 1 && _site.WasRefreshed ? Refresh.Moves(_site, scores) : [];

        foreach (SitePage address in _site.Addresses)
        {
            PageFacts facts = Pages[_site.NumberOf(address.Id)];
            facts.Aliases += address.Id == facts.Page.Id ? 0 : 1;
            facts.InSitemap |= address.InSitemap;
        }

        List<SiteLink> links = [.. _site.DistinctLinks()];
        foreach (SiteLink link in links)
        {
            Pages[link.Source].LinksOut++;
            Pages[link.Target].LinksIn++;
            Pages[link.Target].ContentLinksIn += link.IsNavigation ? 0 : 1;
        }
        MeasureDepths(links.ToLookup(link => link.Source, link => link.Target));
    }

    public string Job { get; }

    public long NotFetched { get; }

    /// <summary>In order of URL.</summary>
    public List<PageFacts> Pages { get; }

    /// <summary>What the last refresh changed in rank.</summary>
    public List<RankMove> Moves { get; }

    public IEnumerable<PageFacts> HtmlPages => Pages.Where(facts => facts.Page.State == PageState.Html);

    /// <summary>
    /// The pages that no links lead to from the start or, in a folder without a start, from anywhere.
    /// </summary>
    public IEnumerable<PageFacts> Orphans =>
        HtmlPages.Where(facts => _site.Start is null ? facts.LinksIn == 0 : facts.Depth is null);

    public IEnumerable<PageFacts> DeadEnds => HtmlPages.Where(facts => facts.LinksOut == 0);

    /// <summary>Why a page is broken, or null if it is not.</summary>
    public static string? ProblemOf(SitePage page) =>
        page switch
        {
            { State: PageState.Broken } => page.Detail,
            { State: PageState.Redirect, Alias: > 0 } => "a redirect that was not followed to an end",
            { State: PageState.Redirect } when page.Detail == page.Url => "a redirect to itself",
            _ => null,
        };

    public IEnumerable<BrokenLink> BrokenLinks()
    {
        Dictionary<long, string> urls = _site.Addresses.ToDictionary(address => address.Id, address => address.Url);
        ILookup<int, SiteLink> linksTo = _site.Links().ToLookup(link => link.Target);
        foreach ((int number, PageFacts target) in Pages.Index())
        {
            if (ProblemOf(target.Page) is not { } problem)
                continue;
            if (!linksTo.Contains(number))
                yield return new BrokenLink(null, target.Page.Url, target, problem, "");
            foreach (SiteLink link in linksTo[number].OrderBy(link => link.Source))
                yield return new BrokenLink(Pages[link.Source], urls[link.TargetId], target, problem, link.Anchor);
        }
    }

    /// <summary>A chain from each redirect that is not merely a step in another's, the longest first.</summary>
    public IEnumerable<RedirectChain> RedirectChains()
    {
        Dictionary<long, int> linksTo = _site.Links().CountBy(link => link.TargetId).ToDictionary();
        List<SitePage> redirects = _site.Addresses.FindAll(address => address.State == PageState.Redirect);
        HashSet<long> steps = [.. redirects.Select(redirect => redirect.Alias)];
        return redirects
            .Where(first => !steps.Contains(first.Id) || linksTo.ContainsKey(first.Id) || first.Id == Site.StartId)
            .Select(first => ChainFrom(first, linksTo.GetValueOrDefault(first.Id)))
            .OrderByDescending(chain => chain.Steps.Count);
    }

    private RedirectChain ChainFrom(SitePage first, int links)
    {
        List<SitePage> chain = _site.Folding.Redirects(first);
        SitePage last = chain[^1];
        List<string> steps = chain.ConvertAll(step => step.Url);
        if (last.State == PageState.Redirect && chain.IndexOf(last) == chain.Count - 1)
            steps.Add(last.Detail);
        string ending = last.State switch
        {
            PageState.Redirect when steps.Distinct().Count() < steps.Count => "a loop",
            PageState.Redirect => last.Alias == 0 ? "out of scope" : "not yet fetched",
            PageState.Broken => last.Detail,
            PageState.Disallowed => "barred by robots.txt",
            _ => "ok",
        };
        return new RedirectChain(steps, first.Status, ending, links);
    }

    private void MeasureDepths(ILookup<int, int> targetsOf)
    {
        if (_site.Start is not int start)
            return;
        Pages[start].Depth = 0;
        Queue<int> reached = new([start]);
        while (reached.TryDequeue(out int page))
        {
            foreach (int target in targetsOf[page].Where(target => Pages[target].Depth is null))
            {
                Pages[target].Depth = Pages[page].Depth + 1;
                reached.Enqueue(target);
            }
        }
    }
}

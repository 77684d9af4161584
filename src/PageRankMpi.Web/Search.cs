namespace PageRankMpi.Web;

internal enum SearchOrder
{
    /// <summary>Relevance, raised by PageRank.</summary>
    Combined,
    Relevance,
    Pagerank,

    /// <summary>Authority among the best matches and their neighbours.</summary>
    Hits,
}

internal sealed record Match(string Url, string Title, double Score, string Snippet);

/// <param name="Corrections">The words that no page holds, each with the word looked for in its place.</param>
/// <param name="IsPartial">Whether no page holds all the words, so that the matches hold only some.</param>
internal sealed record SearchResult(List<Match> Matches, List<(string Typed, string Used)> Corrections, bool IsPartial);

/// <summary>Full-text search of a crawl.</summary>
internal static class Search
{
    private const int RootSet = 200;
    private const int LinksInPerRoot = 50;

    /// <summary>The power of a page's rank by which its relevance is multiplied.</summary>
    private const double RankExponent = 0.1;

    /// <summary>The best pages that hold all the words or, if none does, most of them.</summary>
    public static SearchResult Find(Store store, string text, SearchOrder order, int count)
    {
        if (!store.HasText)
        {
            throw new InputException(
                $"{store.Path}: found a crawl made with {new Setting("LinksOnly")}, expected one with text to search"
            );
        }
        Indexer.Update(store);
        var index = new SearchIndex(store);
        var query = new Query(store, index, text);
        Dictionary<long, int> termsHeld = query.Terms.SelectMany(term => term.Pages).CountBy(id => id).ToDictionary();
        if (termsHeld.Count == 0)
            return new SearchResult([], query.Corrections, IsPartial: false);

        int most = termsHeld.Values.Max();
        bool isPartial = most < query.Terms.Count;
        int needed = isPartial ? Math.Min(most, query.Terms.Count / 2 + 1) : most;
        var relevance = new Relevance(query.Terms, index.Documents.Values);
        IEnumerable<(long Id, double Score)> ranked = termsHeld
            .Where(page => page.Value >= needed)
            .Select(page => (Id: page.Key, Score: ScoreOf(index.Documents[page.Key], relevance, order)))
            .OrderByDescending(page => page.Score)
            .ThenBy(page => page.Id);
        if (order == SearchOrder.Hits)
            ranked = ByAuthority(new Site(store), [.. ranked.Take(RootSet).Select(page => page.Id)]);

        List<Match> matches = [];
        foreach ((long id, double score) in ranked.Take(count))
        {
            string url = Site.Shown(store.Texts("SELECT url FROM pages WHERE id = $1", id)[0]);
            string title = store.Texts("SELECT title FROM texts WHERE id = $1", id).FirstOrDefault("");
            matches.Add(new Match(url, title, score, index.Snippet(id, query.Terms)));
        }

        return new SearchResult(matches, query.Corrections, isPartial);
    }

    private static double ScoreOf(Document page, Relevance relevance, SearchOrder order) =>
        order switch
        {
            SearchOrder.Pagerank => page.Score,
            SearchOrder.Relevance => relevance.Of(page),
            _ => relevance.Of(page) * Math.Pow(page.ContentScore, RankExponent),
        };

    /// <summary>Kleinberg's base set: the roots, all that they link to, and some that link to each.</summary>
    private static IEnumerable<(long Id, double Score)> ByAuthority(Site site, List<long> roots)
    {
        Dictionary<int, int> linksIn = roots.ToDictionary(site.NumberOf, _ => 0);
        HashSet<int> near = [.. linksIn.Keys];
        foreach (SiteLink link in site.Links())
        {
            if (linksIn.ContainsKey(link.Source))
                near.Add(link.Target);
            if (linksIn.ContainsKey(link.Target) && ++linksIn[link.Target] <= LinksInPerRoot)
                near.Add(link.Source);
        }

        double[] authorities = Scores.AuthoritiesOf(
            site,
            site.Links().Where(link => near.Contains(link.Source) && near.Contains(link.Target))
        );
        return roots
            .Select(id => (Id: id, Score: authorities[site.NumberOf(id)]))
            .OrderByDescending(root => root.Score);
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;

namespace PageRankMpi.Web;

/// <summary>Ranks the pages of a site, on this process alone.</summary>
internal static class Scores
{
    /// <summary>Each page's PageRank, which is computed and stored if the site has changed since it last was.</summary>
    public static double[] Update(Store store, Site site)
    {
        if (store.Setting("ranked") == "yes")
            return Stored(store, site);
        double[] scores = PageRankOf(site, navigation: 1);
        store.InTransaction(() =>
        {
            store.Run("UPDATE pages SET score = NULL");
            foreach ((int number, SitePage page) in site.Pages.Index())
                store.Run("UPDATE pages SET score = $1 WHERE id = $2", scores[number] * scores.Length, page.Id);
            store.Set("ranked", "yes");
        });
        return scores;
    }

    /// <summary>The PageRank of each page. The solve starts from the stored scores, if there are any.</summary>
    /// <param name="navigation">The weight of a navigation link, against 1 for a link in content.</param>
    public static double[] PageRankOf(Site site, double navigation)
    {
        int pages = site.Pages.Count;
        if (pages == 0)
            return [];
        PageWeights? start = null;
        if (navigation == 1 && site.Pages.Exists(page => page.StoredScore is not null))
        {
            string[] numbers = [.. Enumerable.Range(0, pages).Select(number => $"{number}")];
            start = new PageWeights(null, numbers, site.Pages.ConvertAll(page => page.StoredScore ?? 1));
        }

        using var team = new Team(1);
        using Graph graph = GraphOf(pages, site.WeightedLinks(navigation), navigation is > 0 and < 1, team);
        using RankResult ranked = Ranker.Rank(graph, new RankOptions { Start = start });
        return [.. Enumerable.Range(0, pages).Select(page => ranked.Scores[page])];
    }

    /// <summary>The HITS authority of each page, by some of the site's links.</summary>
    public static double[] AuthoritiesOf(Site site, IEnumerable<SiteLink> links)
    {
        int pages = site.Pages.Count;
        using var team = new Team(1);
        using Graph graph = GraphOf(pages, links.Select(link => (link.Source, link.Target, 1.0)), false, team);
        using RankResult hits = Ranker.Hits(graph, new RankOptions { Tolerance = 1e-8, MaxIterations = 1000 });
        return [.. Enumerable.Range(0, pages).Select(page => hits.Scores[page])];
    }

    private static double[] Stored(Store store, Site site)
    {
        double[] scores = new double[site.Pages.Count];
        foreach (var row in store.Rows("SELECT id, score FROM pages WHERE score IS NOT NULL"))
            scores[site.NumberOf(row.GetInt64(0))] = row.GetDouble(1) / scores.Length;
        return scores;
    }

    private static Graph GraphOf(int pages, IEnumerable<(int, int, double)> links, bool weighted, Team team)
    {
        var machine = new Machine(new SingleProcess(), team);
        var list = new LinkList(weighted);
        foreach ((int source, int target, double weight) in links)
            list.Add(source, target, weight);
        RowBlock block = RowBlockBuilder.Build(machine, Partition.EqualRows(pages, 1), [list], Duplicates.Merge);
        return new Graph(machine, block, new NumberedLabels(pages, 0));
    }
}

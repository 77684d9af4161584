using PageRankMpi.Graphs;
using PageRankMpi.Ranking;

namespace PageRankMpi.Web;

internal enum SearchOrder
{
    /// <summary>BM25 relevance, raised by PageRank.</summary>
    Combined,
    Relevance,
    Pagerank,

    /// <summary>Authority among the best matches and their neighbours.</summary>
    Hits,
}

internal sealed record Match(long Id, string Url, string Title, double Score, string Snippet = "");

/// <summary>Full-text search of a crawl, over titles, text and the anchor text of links in.</summary>
internal static class Search
{
    private const int AnchorsPerPage = 200;
    private const int RootSet = 200;
    private const int LinksInPerRoot = 50;

    /// <summary>
    /// Ranks the pages and builds the index, unless that has been done since the last page was fetched.
    /// </summary>
    public static void Index(Store store)
    {
        if (store.Setting("indexed") != "no")
            return;
        var site = new Site(store);
        using var team = new Team(1);
        using Graph graph = Site.GraphOf(
            site.Pages.Count,
            site.Links().Select(link => (link.Source, link.Target)),
            team
        );
        using RankResult ranked = Ranker.Rank(graph, new RankOptions());
        List<string>[] anchors = [.. site.Pages.Select(_ => new List<string>())];
        foreach (
            (_, int target, string anchor) in site.Links()
                .Where(link => link.Anchor.Length > 0 && anchors[link.Target].Count < AnchorsPerPage)
        )
        {
            anchors[target].Add(anchor);
        }

        store.Run("BEGIN; UPDATE pages SET score = NULL");
        foreach ((int number, SitePage page) in site.Pages.Index())
        {
            store.Run("UPDATE pages SET score = $1 WHERE id = $2", ranked.Scores[number] * site.Pages.Count, page.Id);
            store.Run(
                "INSERT INTO texts VALUES ($1, '', '', $2) ON CONFLICT DO UPDATE SET anchors = $2",
                page.Id,
                string.Join(" | ", anchors[number])
            );
        }

        store.Run("INSERT INTO search (search) VALUES ('rebuild')");
        store.Set("indexed", "yes");
        store.Run("COMMIT");
    }

    /// <summary>The best pages that hold all the words. Each word is quoted, so nothing in a query is syntax.</summary>
    public static List<Match> Find(Store store, string text, SearchOrder order, int count)
    {
        if (store.Setting("job")?.EndsWith("without text", StringComparison.Ordinal) == true)
        {
            throw new InputException(
                $"{store.Path}: found a crawl made with {new Setting("LinksOnly")}, expected one with text to search"
            );
        }
        Index(store);
        string query = string.Join(
            ' ',
            text.Replace('\0', ' ')
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                .Where(word => word.Any(letter => char.IsLetterOrDigit(letter) || letter > 127))
                .Select(word => $"\"{word.Replace("\"", "\"\"", StringComparison.Ordinal)}\"")
        );
        if (query.Length == 0)
            return [];

        // BM25 alone levels off once a word is frequent on a page, so a match in the title, or at its start, counts
        // apart.
        HashSet<long> titled = Ids($"title : ({query})");
        HashSet<long> leading = Ids($"title : ^{query.Split(' ')[0]}");
        List<Match> matches =
        [
            .. store
                .Rows(
                    "SELECT id, url, title, -bm25(search, 10, 1, 4), "
                        + "score FROM search JOIN pages ON id = search.rowid WHERE search MATCH $1 AND score IS "
                        + "NOT NULL AND state != 4",
                    query
                )
                .Select(row => new Match(
                    row.GetInt64(0),
                    Site.Shown(row.GetString(1)),
                    row.GetString(2),
                    Score(row.GetInt64(0), row.GetDouble(3), row.GetDouble(4))
                ))
                .OrderByDescending(match => match.Score),
        ];
        return
        [
            .. (order == SearchOrder.Hits ? ByAuthority(store, [.. matches.Take(RootSet)]) : matches)
                .Take(count)
                .Select(match =>
                    match with
                    {
                        Snippet = store
                            .Rows(
                                "SELECT snippet(search, 1, '[', ']', '...', "
                                    + "18) FROM search WHERE search MATCH $1 AND rowid = $2",
                                query,
                                match.Id
                            )
                            .Select(row => row.GetString(0))
                            .First(),
                    }
                ),
        ];

        HashSet<long> Ids(string part) =>
            [.. store.Rows("SELECT rowid FROM search WHERE search MATCH $1", part).Select(row => row.GetInt64(0))];

        double Score(long id, double bm25, double rank) =>
            order == SearchOrder.Pagerank
                ? rank
                : bm25
                    * (
                        !titled.Contains(id) ? 1
                        : leading.Contains(id) ? 3
                        : 2
                    )
                    * (order == SearchOrder.Relevance ? 1 : 1 + 0.1 * Math.Log(1 + rank));
    }

    /// <summary>Kleinberg's base set: the roots, all that they link to, and some that link to each.</summary>
    private static IEnumerable<Match> ByAuthority(Store store, List<Match> roots)
    {
        var site = new Site(store);
        List<(int Source, int Target)> links = [.. site.Links().Select(link => (link.Source, link.Target))];
        Dictionary<int, int> linksIn = roots.ToDictionary(root => site.NumberOf(root.Id), _ => 0);
        HashSet<int> near = [.. linksIn.Keys];
        foreach ((int source, int target) in links)
        {
            if (linksIn.ContainsKey(source))
                near.Add(target);
            if (linksIn.TryGetValue(target, out int taken) && (linksIn[target] = taken + 1) <= LinksInPerRoot)
                near.Add(source);
        }

        using var team = new Team(1);
        using Graph graph = Site.GraphOf(
            site.Pages.Count,
            links.Where(link => near.Contains(link.Source) && near.Contains(link.Target)),
            team
        );
        using RankResult hits = Ranker.Hits(graph, new RankOptions { Tolerance = 1e-8, MaxIterations = 1000 });
        return
        [
            .. roots
                .Select(root => root with { Score = hits.Scores[site.NumberOf(root.Id)] })
                .OrderByDescending(root => root.Score),
        ];
    }
}

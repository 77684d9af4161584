namespace PageRankMpi.Web;

/// <summary>What the last fetch of a page found. The numbers are stored, and never change.</summary>
internal enum Change
{
    None = 0,
    New = 1,
    Edited = 2,
    Broken = 3,

    /// <summary>The server failed to answer, so the earlier copy stands.</summary>
    NotChecked = 4,
}

/// <param name="Before">The page's PageRank before the refresh, or 0 if it was not in the graph.</param>
internal sealed record RankMove(string Url, double Before, double After);

/// <summary>
/// A refresh is a new crawl from the start, in which a page's stored copy stands until a new answer replaces it. So
/// the store is a whole site at every moment, and in the end it is what a first crawl would have made.
/// </summary>
internal static class Refresh
{
    private const double LeastMove = 1e-9;
    private const string Unmet = "SELECT id FROM pages WHERE due = 1";

    /// <summary>Marks every page as due, unless a refresh was killed and is now going on.</summary>
    public static void Begin(Store store)
    {
        if (store.Setting("refresh") == "running")
            return;
        Scores.Update(store, new Site(store));
        store.InTransaction(() =>
        {
            long pages = store.Number("SELECT count(score) FROM pages");
            store.Run("UPDATE pages SET due = $1, change = 0, earlier_score = score / $2", Due.IfMet, pages);
            store.Set("refresh", "running");
            store.Set("sitemaps", "due");
        });
    }

    /// <summary>Removes the pages that nothing leads to any more, and returns the addresses of those fetched.</summary>
    public static List<string> RemoveUnmet(Store store)
    {
        // If no page at all answers, the server is more likely the wrong one than the site gone.
        if (store.Number("SELECT count(*) FROM pages WHERE due = 0 AND state = 1") == 0)
            return [];
        List<string> removed = store.Texts("SELECT url FROM pages WHERE due = 1 AND state != 0 ORDER BY url");
        store.Run($"DELETE FROM links WHERE source IN ({Unmet}); DELETE FROM texts WHERE id IN ({Unmet})");
        store.Run("DELETE FROM pages WHERE due = 1");
        return removed;
    }

    public static ILookup<Change, string> Changes(Store store) =>
        store
            .Rows("SELECT change, url FROM pages WHERE state != 0 AND due = 0 ORDER BY url")
            .ToLookup(row => (Change)row.GetInt32(0), row => Site.Shown(row.GetString(1)));

    /// <summary>
    /// The pages whose rank the last refresh moved by more than the solver's error, most moved first.
    /// </summary>
    public static List<RankMove> Moves(Site site, double[] scores) =>
        [
            .. site
                .Pages.Select((page, number) => new RankMove(page.Url, page.EarlierScore ?? 0, scores[number]))
                .Where(move => Math.Abs(move.After - move.Before) > LeastMove)
                .OrderByDescending(move => Math.Abs(move.After - move.Before)),
        ];
}

namespace PageRankMpi.Web;

/// <summary>Writes the outcome of each fetch to the store, and tells the frontier where the page leads.</summary>
internal sealed class Recorder(Store store, Frontier frontier, bool keepText)
{
    private bool _markedStale;

    public Validators ValidatorsOf(Visit visit) =>
        visit.WasFetched
            ? store
                .Rows("SELECT etag, modified FROM pages WHERE id = $1", visit.Id)
                .Select(row => new Validators(row[0] as string, row[1] as string))
                .First()
            : new Validators();

    public void Record(Visit visit, Fetched fetched)
    {
        Outcome? earlier = visit.WasFetched ? Stored(visit) : null;
        bool hadAnswered = earlier is { State: not PageState.Broken };
        if (hadAnswered && fetched.Status == Fetched.NotModified)
            Keep(visit, Change.None);
        else if (hadAnswered && fetched.MayPass)
            Keep(visit, Change.NotChecked);
        else
            Replace(visit, fetched, earlier);
        frontier.Finish(visit);
    }

    /// <summary>Notes that the scores and the search index no longer fit the pages.</summary>
    public void MarkStale()
    {
        if (_markedStale)
            return;
        store.Set("ranked", "no");
        store.Set("indexed", "no");
        _markedStale = true;
    }

    private static Change ChangeOf(Outcome? earlier, Outcome now)
    {
        if (earlier is null)
            return Change.New;
        if (earlier.State != now.State)
            return now.State == PageState.Broken ? Change.Broken : Change.Edited;

        // A store of version 1 has no digests, so an edit cannot be told from the first refresh's new reading.
        bool isComparable = earlier.Digest is not null || now.Digest is null;
        return isComparable && earlier != now ? Change.Edited : Change.None;
    }

    private Outcome Stored(Visit visit) =>
        store
            .Rows("SELECT state, alias, digest, noindex FROM pages WHERE id = $1", visit.Id)
            .Select(row => new Outcome((PageState)row.GetInt32(0), row[1] as long?, row[2] as long?, row.GetBoolean(3)))
            .First();

    /// <summary>Leaves a page as it is stored, and follows its stored links.</summary>
    private void Keep(Visit visit, Change change)
    {
        store.Run("UPDATE pages SET due = 0, change = $1 WHERE id = $2", change, visit.Id);
        const string alias = "SELECT url FROM pages WHERE id = (SELECT alias FROM pages WHERE id = $1)";
        foreach (string url in store.Texts(alias, visit.Id))
            frontier.Meet(url, visit.Depth, visit.Hops + 1);
        foreach (
            string url in store.Texts("SELECT url FROM links JOIN pages ON id = target WHERE source = $1", visit.Id)
        )
        {
            frontier.Meet(url, visit.Depth + 1, 0);
        }
    }

    private void Replace(Visit visit, Fetched fetched, Outcome? earlier)
    {
        string? same = fetched.State == PageState.Redirect ? fetched.Detail : fetched.Canonical;
        Visit? alias = same is null || same == visit.Url ? null : frontier.Meet(same, visit.Depth, visit.Hops + 1);
        var now = new Outcome(fetched.State, alias?.Id, fetched.Content?.Digest, fetched.Directives.NoIndex);
        store.Run(
            """
            UPDATE pages SET state = $1, detail = $2, alias = $3, status = $4, etag = $5, modified = $6, digest = $7,
                bytes = $8, noindex = $9, change = $10, due = 0
            WHERE id = $11
            """,
            now.State,
            fetched.Detail,
            now.Alias,
            fetched.Status,
            fetched.Validators.ETag,
            fetched.Validators.LastModified,
            now.Digest,
            fetched.Content?.Bytes,
            now.NoIndex,
            ChangeOf(earlier, now),
            visit.Id
        );

        if (earlier != now)
            MarkStale();
        if (earlier is not null)
            store.Run("DELETE FROM links WHERE source = $1; DELETE FROM texts WHERE id = $1", visit.Id);
        if (fetched.Content is { } content)
            Insert(visit, content);
    }

    private void Insert(Visit visit, PageContent content)
    {
        foreach ((string url, PageLink link) in content.Links)
        {
            if (frontier.Meet(url, visit.Depth + 1, 0) is { } target)
            {
                store.Run(
                    "INSERT INTO links VALUES ($1, $2, $3, $4)",
                    visit.Id,
                    target.Id,
                    link.Anchor,
                    link.IsNavigation
                );
            }
        }

        if (!keepText)
            return;
        store.Run(
            "INSERT INTO texts (id, title, headings, body, navigation) VALUES ($1, $2, $3, $4, $5)",
            visit.Id,
            content.Text.Title,
            content.Text.Headings,
            content.Text.Body,
            content.Text.Navigation
        );
    }

    /// <summary>All of a page that bears on the graph or on search.</summary>
    private sealed record Outcome(PageState State, long? Alias, long? Digest, bool NoIndex);
}

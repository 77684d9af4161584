using System.Diagnostics;

namespace PageRankMpi.Web;

/// <summary>
/// Crawls breadth-first into a store. A page's outcome and the pages that it reveals are committed together,
/// so after a kill the pages still marked as waiting are exactly what is left to do.
/// </summary>
internal sealed class Crawler
{
    private const int MostRedirects = 10;
    private const int CommitMilliseconds = 500;

    private readonly Store _store;
    private readonly CrawlOptions _options;
    private readonly Urls _urls;

    /// <summary>The id of every address met, or 0 for one that is out of scope.</summary>
    private readonly Dictionary<string, long> _ids = [];

    private readonly PriorityQueue<Page, Page> _waiting = new(
        Comparer<Page>.Create((a, b) => a.Depth != b.Depth ? a.Depth - b.Depth : a.Id.CompareTo(b.Id))
    );
    private long _lastId;
    private int _done;

    private Crawler(Store store, Uri start, CrawlOptions options)
    {
        _store = store;
        _urls = new Urls(start, options);
        _options = options;
    }

    /// <summary>
    /// Crawls a URL or a folder, or goes on with that crawl. Returns how many pages were fetched now.
    /// </summary>
    public static int Run(string start, string path, CrawlOptions options)
    {
        bool folder = Directory.Exists(start);
        string first = folder
            ? FolderFetcher.Root + "index.html"
            : Urls.Resolve(null, start, options.KeepQueries)
                ?? throw new InputException(
                    $"found {Formats.Files.Printable.Quote(start)}, expected an http or https URL, or a folder"
                );
        options = folder ? options with { Scope = Scope.Host, KeepQueries = false } : options;
        return Store.Use(path, create: true, store =>
        {
            string job =
                $"{(folder ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(start)) : first)}, "
                + $"scope {options.Scope.Name()}, "
                + $"{(options.KeepQueries ? "with" : "without")} query strings, "
                + $"{(options.KeepText ? "with" : "without")} text";
            if (store.Setting("job") is { } other && other != job)
            {
                throw new InputException(
                    $"{path}: found the crawl of {other}, expected that of {job}. Use another file"
                );
            }
            store.Set("job", job);
            using IFetcher fetcher = folder
                ? new FolderFetcher(start, options)
                : new WebFetcher(new Uri(first), options);
            return new Crawler(store, new Uri(first), options).Crawl(
                fetcher,
                folder && !File.Exists(Path.Join(start, "index.html")) ? [] : [first]
            );
        });
    }

    private int Crawl(IFetcher fetcher, string[] starts)
    {
        // Pages that failed for a reason that may pass are tried again.
        _store.Run(
            $"UPDATE pages SET state = 0 WHERE state = {(int)PageState.Broken} AND (detail NOT LIKE 'HTTP "
                + $"4%' OR detail = 'HTTP 429') AND hops <= {MostRedirects}"
        );
        foreach (var row in _store.Rows("SELECT id, url, depth, hops, state FROM pages ORDER BY id"))
        {
            var page = new Page(_lastId = row.GetInt64(0), row.GetString(1), row.GetInt32(2), row.GetInt32(3));
            _ids[page.Url] = page.Id;
            if (row.GetInt32(4) == (int)PageState.Waiting)
                _waiting.Enqueue(page, page);
            else
                _done++;
        }

        int before = _done;
        _store.Run("BEGIN");
        Drain(fetcher, starts);
        Drain(fetcher, (fetcher as FolderFetcher)?.Pages() ?? []);
        _store.Run("COMMIT");
        return _done - before;
    }

    private void Drain(IFetcher fetcher, IEnumerable<string> starts)
    {
        foreach (string start in starts)
            Meet(start, 0, 0);
        Dictionary<Task<Fetched>, Page> running = [];
        for (var sinceCommit = Stopwatch.StartNew(); ; )
        {
            // A level is finished before the next begins, so that depths are the true ones.
            while (
                running.Count < _options.Concurrency
                && _done + running.Count < _options.MaxPages
                && _waiting.TryPeek(out Page? page, out _)
                && page.Depth <= _options.MaxDepth
                && running.Values.All(other => other.Depth >= page.Depth)
            )
            {
                string address = _waiting.Dequeue().Url;
                running[
                    page.Hops > MostRedirects
                        ? Task.Run(() => new Fetched(PageState.Broken, "too many redirects"))
                        : Task.Run(() => fetcher.Fetch(address))
                ] = page;
            }

            if (running.Count == 0)
                return;
            Task<Fetched>[] tasks = [.. running.Keys];
            if (
                Task.WaitAny(tasks, CommitMilliseconds) is >= 0 and int ready
                && running.Remove(tasks[ready], out Page? done)
            )
            {
                Record(done, tasks[ready].GetAwaiter().GetResult());
            }
            if (sinceCommit.ElapsedMilliseconds >= CommitMilliseconds)
            {
                _store.Run("COMMIT");
                _store.Run("BEGIN");
                sinceCommit.Restart();
            }
        }
    }

    private void Record(Page page, Fetched fetched)
    {
        string? same = fetched.State == PageState.Redirect ? fetched.Detail : fetched.Content?.Canonical;
        long alias = same is null || same == page.Url ? 0 : Meet(same, page.Depth, page.Hops + 1);
        _store.Run(
            "UPDATE pages SET state = $1, detail = $2, alias = $3 WHERE id = $4",
            (int)fetched.State,
            fetched.Detail,
            alias == 0 ? null : alias,
            page.Id
        );
        foreach ((string target, string anchor) in fetched.Content?.Links ?? [])
        {
            if (Meet(target, page.Depth + 1, 0) is > 0 and long id)
                _store.Run("INSERT INTO links VALUES ($1, $2, $3)", page.Id, id, anchor);
        }

        if (fetched.Content is { } content && _options.KeepText)
            _store.Run("INSERT INTO texts (id, title, body) VALUES ($1, $2, $3)", page.Id, content.Title, content.Text);
        _store.Set("indexed", "no");
        _done++;
        _options.Progress?.Invoke(_done, _waiting.Count);
    }

    private long Meet(string url, int depth, int hops)
    {
        if (_ids.TryGetValue(url, out long id) || !_urls.Admits(url))
            return _ids[url] = id;
        var page = new Page(++_lastId, url, depth, hops);
        _store.Run("INSERT INTO pages (id, url, depth, hops) VALUES ($1, $2, $3, $4)", page.Id, url, depth, hops);
        _waiting.Enqueue(page, page);
        return _ids[url] = page.Id;
    }

    /// <param name="Hops">The redirects that led here from a link.</param>
    private sealed record Page(long Id, string Url, int Depth, int Hops);
}

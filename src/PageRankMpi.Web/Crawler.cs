using System.Diagnostics;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Web;

/// <summary>
/// Crawls breadth-first into a store. A page's outcome and the pages that it reveals are committed together,
/// so after a kill the pages still marked as waiting are exactly what is left to do.
/// </summary>
internal sealed class Crawler
{
    private const int MostRedirects = 10;
    private const int CommitMilliseconds = 500;
    private const int ListedPages = 10;

    private readonly Store _store;
    private readonly IFetcher _fetcher;
    private readonly CrawlOptions _options;
    private readonly Boundary _boundary;
    private readonly Frontier _frontier;
    private readonly Recorder _recorder;
    private readonly Dictionary<string, DateTime> _announcedPauses = [];
    private int _tried;

    private Crawler(Store store, IFetcher fetcher, Uri start, CrawlOptions options)
    {
        _store = store;
        _fetcher = fetcher;
        _options = options;
        _boundary = new Boundary(start, options.Scope);
        _frontier = new Frontier(store, _boundary);
        _recorder = new Recorder(store, _frontier, options.KeepText);
    }

    /// <summary>Crawls a URL or a folder, or goes on with that crawl. Returns how many pages were tried now.</summary>
    public static int Run(string start, string path, CrawlOptions options)
    {
        bool isFolder = Directory.Exists(start);
        string first = isFolder
            ? FolderFetcher.Index
            : Urls.Resolve(null, start, options.KeepQueries)
                ?? throw new InputException(
                    $"found {Printable.Quote(start)}, expected an http or https URL, or a folder"
                );
        options = isFolder ? options with { Scope = Scope.Host, KeepQueries = false } : options;
        return Store.Create(path, store =>
        {
            Claim(store, isFolder ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(start)) : first, options);
            if (options.Refresh)
                Refresh.Begin(store);
            var url = new Uri(first);
            using IFetcher fetcher = isFolder ? new FolderFetcher(start, options) : new WebFetcher(url, options);
            bool hasStart = !isFolder || File.Exists(Path.Join(start, "index.html"));
            var crawler = new Crawler(store, fetcher, url, options);
            store.InTransaction(() => crawler.Crawl(hasStart ? first : null));
            return crawler._tried;
        });
    }

    /// <summary>Writes down which crawl the store holds, or refuses if it holds another.</summary>
    private static void Claim(Store store, string start, CrawlOptions options)
    {
        string job =
            $"{start}, scope {options.Scope.Name()}, "
            + $"{(options.KeepQueries ? "with" : "without")} query strings, "
            + $"{(options.KeepText ? "with" : "without")} text";
        if (store.Setting("job") is { } other && other != job)
        {
            throw new InputException(
                $"{store.Path}: found the crawl of {other}, expected that of {job}. Use another file"
            );
        }
        store.Set("job", job);
    }

    private void Crawl(string? start)
    {
        List<string> failed = _store.Texts(
            "SELECT url FROM pages WHERE state = $1 AND due = 0 AND hops <= $2 "
                + "AND (status IS NULL OR status NOT BETWEEN 400 AND 499 OR status IN (408, 429))",
            PageState.Broken,
            MostRedirects
        );
        if (start is not null)
            _frontier.Meet(start, 0, 0);
        Drain();

        // Earlier failures come last, so that a page which always asks for a long pause cannot hold up the rest.
        failed.ForEach(_frontier.Retry);
        Drain();

        if (_fetcher is FolderFetcher folder)
        {
            foreach (string file in folder.Pages())
                _frontier.Meet(file, 0, 0);
        }
        else if (_options.ReadSitemaps && _frontier.Waiting == 0 && _store.Setting("sitemaps") != "read")
        {
            ReadSitemaps((WebFetcher)_fetcher, start!);
        }
        Drain();
        Finish();
    }

    private void Drain()
    {
        Dictionary<Task<Fetched>, Visit> running = [];
        var sinceCommit = Stopwatch.StartNew();
        while (true)
        {
            StartFetches(running);
            if (running.Count > 0)
            {
                Task<Fetched>[] tasks = [.. running.Keys];
                int ready = Task.WaitAny(tasks, CommitMilliseconds);
                if (ready >= 0 && running.Remove(tasks[ready], out Visit? visit))
                    Settle(visit, tasks[ready].GetAwaiter().GetResult());
            }
            else if (_frontier.Done < _options.MaxPages && _frontier.NextReturn <= Pace.LongestWait)
            {
                Thread.Sleep(CommitMilliseconds / 5);
            }
            else
            {
                return;
            }

            if (sinceCommit.ElapsedMilliseconds >= CommitMilliseconds)
            {
                Commit();
                sinceCommit.Restart();
            }
        }
    }

    private void Commit() => _store.Run("COMMIT; BEGIN IMMEDIATE");

    private void StartFetches(Dictionary<Task<Fetched>, Visit> running)
    {
        while (running.Count < _options.Concurrency && _frontier.Done + running.Count < _options.MaxPages)
        {
            // A level is finished before the next begins, so that depths are the true ones.
            int deepest = running.Values.Select(other => other.Depth).Append(_options.MaxDepth).Min();
            if (_frontier.Take(deepest) is not { } visit)
                return;
            Validators known = _recorder.ValidatorsOf(visit);
            Task<Fetched> fetch =
                visit.Hops > MostRedirects
                    ? Task.FromResult(new Fetched(PageState.Broken, "too many redirects"))
                    : Task.Run(() => _fetcher.Fetch(visit.Url, known));
            running[fetch] = visit;
        }
    }

    private void Settle(Visit visit, Fetched fetched)
    {
        if (fetched.State == PageState.Waiting || fetched.Hold > Pace.LongestWait)
            AnnouncePause(Urls.Origin(visit.Url), fetched.Hold);
        if (fetched.State == PageState.Waiting)
        {
            _frontier.Postpone(visit, fetched.Hold);
            return;
        }

        _recorder.Record(visit, fetched);
        _tried++;
        _options.Progress?.Invoke(_frontier.Done, _frontier.Waiting);
    }

    private void AnnouncePause(string origin, TimeSpan pause)
    {
        if (_announcedPauses.GetValueOrDefault(origin) > DateTime.UtcNow)
            return;
        _announcedPauses[origin] = DateTime.UtcNow + pause;
        string plan =
            pause > Pace.LongestWait
                ? "the crawl goes on with any other hosts; run it again after that time for the rest of this one"
                : "its pages will wait that long";
        _options.Note?.Invoke(
            $"{origin} asks for a pause of {Math.Ceiling(pause.TotalSeconds):F0} s (Retry-After): {plan}"
        );
    }

    private void ReadSitemaps(WebFetcher fetcher, string start)
    {
        Commit();
        var walk = new SitemapWalk(fetcher, _boundary, _options);
        foreach (string origin in _options.Scope == Scope.Any ? [Urls.Origin(start)] : _frontier.Origins)
            walk.Visit(origin).GetAwaiter().GetResult();
        walk.Notes.ForEach(note => _options.Note?.Invoke(note));

        // What a sitemap listed before still counts while that sitemap cannot be had.
        if (walk.IsComplete)
            _store.Run("UPDATE pages SET listed = 0 WHERE listed");
        foreach (string url in walk.Pages.Concat(_store.Texts("SELECT url FROM pages WHERE listed")))
        {
            if (_frontier.Meet(url, 1, 0) is { } visit)
                _store.Run("UPDATE pages SET listed = 1 WHERE id = $1", visit.Id);
        }
        _store.Set("sitemaps", walk.IsComplete ? "read" : "due");
    }

    private void Finish()
    {
        if (_frontier.Traps.Count > 0)
            NoteList("addresses left out as too long or too repetitive", _frontier.Traps);

        // While pages are waiting, one of them may yet link to those that have not been met again.
        if (_frontier.Waiting == 0 && Refresh.RemoveUnmet(_store) is { Count: > 0 } removed)
        {
            _recorder.MarkStale();
            NoteList("pages removed, since no link or sitemap leads to them any more", removed);
        }
        if (_store.Setting("refresh") == "running")
            _store.Set("refresh", "done");
    }

    private void NoteList(string what, List<string> urls)
    {
        IEnumerable<string> lines = urls.Take(ListedPages)
            .Select(url => $"\n  {Site.Shown(url[..Math.Min(url.Length, 200)])}");
        _options.Note?.Invoke($"{what}: {urls.Count:N0}{string.Concat(lines)}");
    }
}

using System.Diagnostics;

namespace PageRankMpi.Web;

/// <summary>Where a page stands in a refresh. The numbers are stored, and never change.</summary>
internal enum Due
{
    No = 0,

    /// <summary>It is from before the refresh, and no link has led to it since.</summary>
    IfMet = 1,
    Now = 2,
}

/// <summary>An address that the crawl has met.</summary>
internal sealed class Visit(long id, string url)
{
    public long Id => id;

    public string Url => url;

    public int Depth { get; set; }

    /// <summary>The redirects that led here from a link.</summary>
    public int Hops { get; set; }

    public Due Due { get; set; }

    /// <summary>Whether the store holds an earlier answer.</summary>
    public bool WasFetched { get; set; }

    public bool IsQueued { get; set; }
}

/// <summary>The addresses met, and the order in which those still to be fetched get their turn.</summary>
internal sealed class Frontier
{
    private readonly Store _store;
    private readonly Boundary _boundary;

    /// <summary>Every address met. One that does not belong to the crawl has null.</summary>
    private readonly Dictionary<string, Visit?> _visits = [];
    private readonly PriorityQueue<Visit, (int Depth, long Id)> _queue = new();
    private readonly PriorityQueue<Visit, TimeSpan> _postponed = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private long _lastId;

    public Frontier(Store store, Boundary boundary)
    {
        _store = store;
        _boundary = boundary;
        foreach (var row in store.Rows("SELECT id, url, depth, hops, state, due FROM pages ORDER BY id"))
        {
            _lastId = row.GetInt64(0);
            var visit = new Visit(_lastId, row.GetString(1))
            {
                Depth = row.GetInt32(2),
                Hops = row.GetInt32(3),
                WasFetched = (PageState)row.GetInt32(4) != PageState.Waiting,
                Due = (Due)row.GetInt32(5),
            };
            _visits[visit.Url] = visit;
            if (visit.Due == Due.No && visit.WasFetched)
                Done++;
            else if (visit.Due != Due.IfMet)
                Add(visit);
        }
    }

    public int Done { get; private set; }

    /// <summary>The pages that are queued, under way or postponed.</summary>
    public int Waiting { get; private set; }

    public List<string> Traps { get; } = [];

    /// <summary>The time until a postponed page may be asked for, if there is one.</summary>
    public TimeSpan? NextReturn => _postponed.TryPeek(out _, out TimeSpan at) ? at - _clock.Elapsed : null;

    public IEnumerable<string> Origins =>
        _visits.Values.Where(visit => visit is { Due: Due.No }).Select(visit => Urls.Origin(visit!.Url)).Distinct();

    /// <summary>Notes that a way leads to an address. Null if the address does not belong to the crawl.</summary>
    public Visit? Meet(string url, int depth, int hops)
    {
        if (!_visits.TryGetValue(url, out Visit? visit))
            return _visits[url] = Admit(url, depth, hops);

        if (visit is { Due: Due.IfMet })
        {
            visit.Due = Due.Now;
            Place(visit, depth, hops);
            Add(visit);
        }
        else if (visit is { IsQueued: true } && (depth < visit.Depth || hops < visit.Hops))
        {
            Place(visit, Math.Min(depth, visit.Depth), Math.Min(hops, visit.Hops));
            Enqueue(visit);
        }

        return visit;
    }

    /// <summary>Queues a page again that failed in an earlier run.</summary>
    public void Retry(string url)
    {
        Done--;
        Add(_visits[url]!);
    }

    /// <summary>Takes the waiting page that is nearest to the start, unless it lies deeper than a limit.</summary>
    public Visit? Take(int deepest)
    {
        while (NextReturn <= TimeSpan.Zero)
            Enqueue(_postponed.Dequeue());

        // A page to which a shorter way was found is in the queue twice.
        while (_queue.TryPeek(out Visit? taken, out _) && !taken.IsQueued)
            _queue.Dequeue();
        if (!_queue.TryPeek(out Visit? next, out _) || next.Depth > deepest)
            return null;
        next.IsQueued = false;
        return _queue.Dequeue();
    }

    public void Postpone(Visit visit, TimeSpan pause) => _postponed.Enqueue(visit, _clock.Elapsed + pause);

    public void Finish(Visit visit)
    {
        visit.Due = Due.No;
        Waiting--;
        Done++;
    }

    private Visit? Admit(string url, int depth, int hops)
    {
        if (!_boundary.Holds(url))
            return null;
        if (Boundary.IsTrap(url))
        {
            Traps.Add(url);
            return null;
        }

        var visit = new Visit(++_lastId, url) { Depth = depth, Hops = hops };
        _store.Run("INSERT INTO pages (id, url, depth, hops) VALUES ($1, $2, $3, $4)", visit.Id, url, depth, hops);
        Add(visit);
        return visit;
    }

    private void Place(Visit visit, int depth, int hops)
    {
        visit.Depth = depth;
        visit.Hops = hops;
        _store.Run("UPDATE pages SET depth = $1, hops = $2, due = $3 WHERE id = $4", depth, hops, visit.Due, visit.Id);
    }

    private void Add(Visit visit)
    {
        Waiting++;
        Enqueue(visit);
    }

    private void Enqueue(Visit visit)
    {
        visit.IsQueued = true;
        _queue.Enqueue(visit, (visit.Depth, visit.Id));
    }
}

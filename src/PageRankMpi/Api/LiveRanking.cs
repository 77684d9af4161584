using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;
using PageRankMpi.Ranking.Local;

namespace PageRankMpi;

/// <summary>
/// The PageRank of a graph that changes, with a proven bound after every update. Changes are gathered until
/// <see cref="Update"/> is called or a score or the bound is read. It has its own copy of the links, and one thread at
/// a time may use it.
/// </summary>
/// <typeparam name="TPage">What names a page.</typeparam>
public sealed class LiveRanking<TPage> : IDisposable
    where TPage : notnull
{
    private readonly IncrementalPageRank _ranking;
    private readonly ChangingPages<TPage> _pages;
    private readonly LinkRules _rules;
    private readonly PageRankOptions<TPage> _options;
    private readonly SharedMemory _memory;

    /// <summary>The rows that can be teleported to, or null for all. Their weights are those of the options.</summary>
    private readonly HashSet<int>? _seeds;
    private bool _isCurrent = true;

    internal LiveRanking(
        IncrementalPageRank ranking,
        PageIndex<TPage> pages,
        LinkRules rules,
        PageRankOptions<TPage> options,
        Arena memory
    )
    {
        _ranking = memory.Own(ranking);
        _pages = new ChangingPages<TPage>(pages);
        _rules = rules;
        _options = options with { Start = null };
        _memory = new SharedMemory(memory);
        _seeds = options.Teleport?.Where(seed => seed.Value > 0).Select(seed => pages.RowOf(seed.Key)).ToHashSet();
    }

    /// <summary>The number of pages.</summary>
    public int PageCount => _pages.Count;

    /// <summary>The number of links.</summary>
    public long LinkCount => Read(() => _ranking.Links);

    /// <summary>The proven limit on the sum of all scores' errors, with the rounding of all updates so far.</summary>
    public double ErrorBound => Read(() => _ranking.ErrorBound);

    /// <summary>The links gone over so far, in the first solve and in all updates.</summary>
    public long LinksVisited => _ranking.LinksVisited;

    internal int Solves => _ranking.Solves;

    /// <summary>A page's score.</summary>
    /// <exception cref="KeyNotFoundException">There is no such page.</exception>
    public double this[TPage page] =>
        _pages.RowOf(page) is >= 0 and int row
            ? Read(() => _ranking.ScoreOf(row))
            : throw new KeyNotFoundException(PageIndex<TPage>.Unknown(page));

    /// <summary>
    /// Adds a link under the graph's <see cref="GraphOptions"/>, and either page if it is new. In a weighted graph, a
    /// link that is already there takes the new weight.
    /// </summary>
    /// <returns>Whether the links changed.</returns>
    /// <exception cref="PageRankException">The weight is not above 0, or not 1 in an unweighted graph.</exception>
    public bool AddLink(TPage source, TPage target, double weight = 1)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(target);
        if (weight == 0 || !Reading.IsWeight(weight))
            throw Refusal($"found {weight}, expected a weight from 1e-250 to 1e250");
        if (weight != 1 && !_ranking.IsWeighted)
            throw Refusal($"found the weight {weight}, expected 1, since the graph was made with no weights");
        AddPage(source);
        AddPage(target);
        return ChangeLink(source, target, (from, to) => _ranking.Edits.Add(from, to, weight));
    }

    /// <summary>Removes a link, or one copy of it where repeats count. Its pages stay.</summary>
    /// <returns>Whether there was such a link.</returns>
    public bool RemoveLink(TPage source, TPage target) => ChangeLink(source, target, _ranking.Edits.Remove);

    /// <summary>Adds a page with no links.</summary>
    /// <returns>Whether it is new.</returns>
    public bool AddPage(TPage page)
    {
        ArgumentNullException.ThrowIfNull(page);
        return _pages.RowOf(page) < 0
            && Change(() =>
            {
                int row = _pages.Add(page, _ranking.AddRow);
                double teleport = _options.Teleport?.GetValueOrDefault(page) ?? 1;
                _ranking.AddPage(row, teleport);
                if (teleport > 0)
                    _seeds?.Add(row);
                return true;
            });
    }

    /// <summary>Removes a page, with its links in and out.</summary>
    /// <returns>Whether there was such a page.</returns>
    /// <exception cref="PageRankException">It is the last page that can be teleported to.</exception>
    public bool RemovePage(TPage page)
    {
        ArgumentNullException.ThrowIfNull(page);
        if (_pages.RowOf(page) is not (>= 0 and int row))
            return false;
        if (_pages.Count == 1 || (_seeds is { Count: 1 } && _seeds.Contains(row)))
            throw Refusal($"found {Printable.Quote($"{page}")} to be the last page to teleport to, expected another");
        return Change(() =>
        {
            _ranking.RemovePage(row);
            _pages.Remove(row);
            _seeds?.Remove(row);
            return true;
        });
    }

    /// <summary>
    /// Brings the bound back within the tolerance. A small change costs only the pages near it, and a large one a solve
    /// that starts from the present scores.
    /// </summary>
    /// <param name="cancellation">If it stops the update, the next one goes on from there.</param>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public void Update(CancellationToken cancellation = default) => _memory.Use(this, () =>
        {
            if (!_isCurrent && !_ranking.TryUpdate(cancellation))
            {
                var call = new Call(new SingleProcess(), _options.Threads, cancellation);
                call.Run(machine => _ranking.Solve(machine, options => call.Attach(options, machine, progress: null)));
            }

            return _isCurrent = true;
        });

    /// <summary>The best pages, best first. It looks at every score.</summary>
    public IReadOnlyList<(TPage Page, double Score)> Top(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return Read(() =>
        {
            int[] rows = [.. _pages.Rows];
            using Vector scores = ScoresOf(rows);
            using NativeArray<int> best = BestFirst.Rows(scores, count);
            return Array.ConvertAll(best.Span.ToArray(), place => (_pages.PageOf(rows[place]), scores[place]));
        });
    }

    /// <summary>A copy of all scores, which later changes leave alone.</summary>
    public PageRankResult<TPage> Snapshot() =>
        Read(() =>
        {
            double bound = _ranking.ErrorBound;
            using Vector scores = ScoresOf([.. _pages.Rows]);
            var result = new RankResult([new ScoreVector("score", scores, bound)], StopReason.Converged)
            {
                ErrorBound = bound,
                Converged = bound <= _options.Tolerance,
                Orders = [TopOrder.Certified(new SingleProcess(), scores, bound)],
            };
            return new PageRankResult<TPage>(_pages.Snapshot(), result, []);
        });

    /// <summary>Frees the links and the scores. Snapshots stay valid.</summary>
    public void Dispose() => _memory.Dispose();

    private static PageRankException Refusal(string problem) => new(new InputException(problem));

    private Vector ScoresOf(int[] rows)
    {
        var scores = new Vector(rows.Length);
        for (int place = 0; place < rows.Length; place++)
            scores[place] = _ranking.ScoreOf(rows[place]);
        return scores;
    }

    private bool ChangeLink(TPage source, TPage target, Func<int, int, bool> change)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(target);
        int from = _pages.RowOf(_rules.Transpose ? target : source);
        int to = _pages.RowOf(_rules.Transpose ? source : target);
        if (from < 0 || to < 0 || (from == to && _rules.SelfLoops == SelfLoops.Drop))
            return false;
        return Change(() => change(from, to) | (_rules.Undirected && from != to && change(to, from)));
    }

    private bool Change(Func<bool> change)
    {
        bool changed = _memory.Use(this, change);
        _isCurrent &= !changed;
        return changed;
    }

    private T Read<T>(Func<T> read)
    {
        if (!_isCurrent)
            Update();
        return _memory.Use(this, read);
    }
}

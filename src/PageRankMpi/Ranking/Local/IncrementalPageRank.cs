using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking.Local;

/// <summary>
/// PageRank of a graph that changes, on one rank. It keeps y and r of <see cref="LocalPush"/>. A change corrects r
/// where it was made, and pushes then bring the bound back within the tolerance. Nothing is scaled, so a new page costs
/// no more than a new link.
/// <para>
/// The scores are x = y/S, where S = Σy. With v = w/Σw, G x − x = (r − v Σr)/S, and so
/// ‖x − x*‖₁ ≤ (‖r‖₁ + |Σr|)/((1 − α) S). That holds whatever y is.
/// </para>
/// </summary>
internal sealed class IncrementalPageRank : IDisposable
{
    /// <summary>A solve aims at this share of the tolerance, which leaves the rest for updates.</summary>
    private const double SolvedShare = 0.25;

    /// <summary>Pushes over the whole graph so many times cost about as much as a solve.</summary>
    private const int MostPasses = 8;

    /// <summary>Pushing so many links takes too little time to be worth a solve.</summary>
    private const long FewLinks = 1 << 16;

    /// <summary>A change to more than one row in so many is solved for at once.</summary>
    private const int RowsForEachChange = 16;

    /// <summary>The lightest teleport weight may become the only one, and must not underflow then.</summary>
    private const double WidestRatio = 1e100;

    private readonly RankOptions _options;
    private readonly SourceRows _links;
    private readonly LocalPush _push;
    private readonly Vector _teleport;
    private readonly HashSet<int> _removed = [];

    /// <summary>The power of 2 that scales the user's teleport weights, so that the largest is about 1.</summary>
    private readonly double _unit = 1;

    /// <summary>Solves a graph, and copies what it needs of it.</summary>
    /// <param name="options">Their teleport weights, if any, are given by row.</param>
    public IncrementalPageRank(Graph graph, Duplicates duplicates, RankOptions options)
    {
        double[]? teleport = options.Teleport?.ByRow;
        _options = options with { Start = null, Teleport = null, Progress = null, Team = null, Cancellation = null };
        _links = new SourceRows(graph);
        _push = new LocalPush(_links);
        _teleport = teleport is null ? new Vector(graph.Rows) : new Vector(teleport);
        if (teleport is null)
            _teleport.Span.Fill(1);
        else
            _unit = Math.ScaleB(1, -Math.ILogB(teleport.Max()));
        foreach (ref double weight in _teleport.Span)
            weight *= _unit;
        Edits = new LinkEdits(_links, duplicates);
        Solve(graph, options);
    }

    public LinkEdits Edits { get; }

    public long Links => _links.Links;

    public bool IsWeighted => _links.Weights is not null;

    /// <summary>The proven limit on the L1 error, as of the last update.</summary>
    public double ErrorBound
    {
        get
        {
            // The drift counts in both norms, and it also limits how far the running total is from Σy.
            double total = _push.Total - _push.Drift;
            if (total <= 0)
                return double.PositiveInfinity;
            double residual = _push.Norm + Math.Abs(_push.Sum) + 2 * _push.Drift;
            double error = (residual / (1 - _push.Alpha) + _push.Drift) / total;
            return LocalPush.Margin * error + 4 * LocalPush.UnitRoundoff;
        }
    }

    /// <summary>The links gone over since it was made, in pushes and in solves.</summary>
    public long LinksVisited { get; private set; }

    /// <summary>How often it has solved the whole graph.</summary>
    public int Solves { get; private set; }

    /// <summary>Refuses the options for which scores cannot be kept up to date.</summary>
    public static void Require(ICommunicator world, RankOptions options)
    {
        string? misfit = options switch
        {
            _ when world.Size > 1 => $"{world.Size} ranks",
            { Alpha: 1 } => $"{RankSetting.Alpha} 1",
            { Model: not Model.Pagerank } => $"this {RankSetting.Model}",
            { DanglingWeights: not null } or { Dangling: not DanglingModel.Teleport } => $"this {RankSetting.Dangling}",
            { Iterations: not null } => $"{RankSetting.Iterations}",
            { UntilTop: not null } => $"{RankSetting.UntilTop}",
            { Teleport.ByRow: { } weights }
                when weights.Max() > WidestRatio * weights.Where(weight => weight > 0).Min() =>
                $"{RankSetting.Teleport} weights more than {WidestRatio:0e0} times apart",
            _ => null,
        };
        if (misfit is not null)
            throw new InputException($"found {misfit}, with which scores cannot be updated");
    }

    /// <summary>Raising an estimate below 0 only brings it nearer to the truth.</summary>
    public double ScoreOf(int page) => _push.Total > 0 ? Math.Max(0, _push.Estimates[page]) / _push.Total : 0;

    /// <summary>Adds a row that is no page yet, and returns it.</summary>
    public int AddRow()
    {
        _links.AddPage();
        _teleport.Add(0);
        _push.CoverNewPages();
        return _links.Pages - 1;
    }

    /// <summary>Makes a page of a new row, or of one that was removed.</summary>
    public void AddPage(int row, double teleport)
    {
        _removed.Remove(row);
        _teleport[row] = teleport * _unit;
        _push.AddTeleport(row, _teleport[row]);
    }

    /// <summary>The row stays, with no links and no teleport, so that its score is exactly 0.</summary>
    public void RemovePage(int row)
    {
        Edits.Isolate(row);
        _push.AddTeleport(row, -_teleport[row]);
        _teleport[row] = 0;
        _removed.Add(row);
    }

    /// <summary>Takes in the changes by pushing. Returns false if a solve has to follow.</summary>
    public bool TryUpdate(CancellationToken cancellation)
    {
        long start = _push.LinksVisited;
        bool isLarge = _links.Links > FewLinks && Edits.ChangedRows > _links.Pages / RowsForEachChange;
        Edits.ApplyTo(_push);
        foreach (int row in _removed)
            _push.Set(row, estimate: 0, residual: 0, rounded: 0);
        _removed.Clear();
        _push.Begin();

        long limit = isLarge ? 0 : _push.LinksVisited + Math.Max(FewLinks, MostPasses * _links.Links);
        while (ErrorBound > _options.Tolerance && _push.LinksVisited < limit && _push.Norm > _push.Drift / 4)
        {
            cancellation.ThrowIfCancellationRequested();
            _push.Advance(goal: _push.Norm * _options.Tolerance / ErrorBound);
        }

        LinksVisited += _push.LinksVisited - start;
        return ErrorBound <= _options.Tolerance;
    }

    /// <summary>Solves the graph as it now is, from the present scores. Returns the bound.</summary>
    /// <param name="attach">Gives the solve its threads and its token.</param>
    public double Solve(Machine machine, Func<RankOptions, RankOptions> attach)
    {
        double[] start = new double[_links.Pages];
        for (int page = 0; page < start.Length; page++)
            start[page] = ScoreOf(page);
        bool isWarm = ErrorBound < 2 && Array.Exists(start, score => score > 0);
        using Graph graph = _links.ToGraph(machine);
        Solve(graph, attach(_options) with { Start = isWarm ? PageWeights.Of(start) : null });
        return ErrorBound;
    }

    public void Dispose()
    {
        _links.Dispose();
        _push.Dispose();
        _teleport.Dispose();
        Edits.Dispose();
    }

    private void Solve(Graph graph, RankOptions options)
    {
        bool isUniform = !_teleport.Span.ContainsAnyExcept(1.0);
        using RankResult result = Ranker.Rank(
            graph,
            options with
            {
                Tolerance = Math.Max(SolvedShare * options.Tolerance, double.Epsilon),
                Teleport = isUniform ? null : PageWeights.Of(_teleport.Span.ToArray()),
            }
        );
        Adopt(graph.Transitions, result.Scores);
        Edits.Remember(graph.InLinks.Csr);
        LinksVisited += (long)result.LinksVisited + graph.Links;
        Solves++;
    }

    /// <summary>Scales some scores so that Σr is 0, and works out their residual from the links.</summary>
    private void Adopt(TransitionMatrix matrix, Vector scores)
    {
        double alpha = _options.Alpha;
        CompensatedSum leaving = default;
        for (int page = 0; page < matrix.Rows; page++)
            leaving.Add(matrix.Dangles(page) ? scores[page] : (1 - alpha) * scores[page]);
        double factor = CompensatedSum.Of(_teleport.Span) / leaving.Value;
        foreach (ref double score in scores.Span)
            score *= factor;

        _push.Reset(alpha, overshoots: true);
        CsrMatrix inLinks = matrix.Csr;
        ReadOnlySpan<double> estimates = scores.Span;
        ReadOnlySpan<double> scale = matrix.Scale.Span;
        long link = 0;
        for (int page = 0; page < matrix.Rows; page++)
        {
            CompensatedSum arriving = default;
            foreach (int source in inLinks.Row(page))
                arriving.Add(inLinks.WeightOf(link++) * scale[source] * estimates[source]);
            double due = _teleport[page] + alpha * arriving.Value;
            double residual = due - estimates[page];
            _push.Set(page, estimates[page], residual, (LocalPush.ShareRoundings + 6) * due + Math.Abs(residual));
        }

        _push.Begin();
    }
}

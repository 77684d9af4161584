using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking.Local;

/// <summary>
/// An estimate y of the solution of (I − αPᵀ) y = w, kept together with its residual r = w + αPᵀy − y. Scaled to sum
/// to 1, that solution is PageRank with w as the teleport and the dangling vector.
/// <para>
/// A push (Andersen, Chung and Lang) moves a page's residual into its estimate, and α times as much on to its targets.
/// It lowers ‖r‖₁ by at least 1 − α of what it moves, whatever the sign, and touches only that page's links. Pages are
/// pushed in sweeps, in their order, if they have enough residual for each link.
/// </para>
/// <para>
/// Rounding makes the stored residual drift from the true one. Every operation adds what it can have lost to
/// <see cref="Drift"/>, so that a bound built on it holds however many operations there have been.
/// </para>
/// </summary>
internal sealed unsafe class LocalPush : IDisposable
{
    public const double UnitRoundoff = 1.0 / (1L << 53);

    /// <summary>Covers the rounding of the sums that a bound is made of.</summary>
    public const double Margin = 1 + 1e-6;

    /// <summary>A share is α, as typed, times an amount, a weight, and one over a compensated sum of weights.</summary>
    public const int ShareRoundings = 10;

    /// <summary>A gentler fall makes more sweeps over the same cache lines, and a steeper one more pushes.</summary>
    private const double ThresholdFall = 4;

    private readonly SourceRows _links;
    private readonly ResidualBlocks _blocks = new();
    private CompensatedSum _total;

    /// <summary>The sum of all magnitudes that have been rounded, each as often as it was.</summary>
    private double _rounded;
    private double _threshold;
    private double _relaxation = 1;

    public LocalPush(SourceRows links)
    {
        _links = links;
        CoverNewPages();
    }

    public double Alpha { get; private set; }

    /// <summary>y. It may have zeros after the last page.</summary>
    public Vector Estimates { get; } = new(0);

    /// <summary>r, as long as y.</summary>
    public Vector Residuals => _blocks.Values;

    /// <summary>Σy.</summary>
    public double Total => _total.Value;

    /// <summary>‖r‖₁ of the stored residual, as of the last sweep or <see cref="Begin"/>.</summary>
    public double Norm => _blocks.Norm;

    /// <summary>Σr, likewise.</summary>
    public double Sum => _blocks.Sum;

    /// <summary>The limit on the L1 distance from the stored residual to the true one.</summary>
    public double Drift => Margin * UnitRoundoff * _rounded;

    /// <summary>The links gone over since the last reset, and one for each push.</summary>
    public long LinksVisited { get; private set; }

    /// <summary>Sets w, y and r to 0, at a cost that follows the pages that have been touched.</summary>
    /// <param name="overshoots">
    /// Whether a push moves ω > 1 times the residual, which saves about a fifth of the work. Any ω below 2/(1 + α)
    /// still lowers ‖r‖₁, but y then no longer stays below the solution.
    /// </param>
    public void Reset(double alpha, bool overshoots)
    {
        _relaxation = overshoots ? 1 + 0.95 * (1 - alpha) / (1 + alpha) : 1;
        _threshold = 0;
        _blocks.Clear(Estimates);
        Alpha = alpha;
        LinksVisited = 0;
        _total = default;
        _rounded = 0;
    }

    public void CoverNewPages()
    {
        _blocks.Cover(_links.Pages);
        Estimates.Resize(Residuals.Length);
    }

    /// <summary>Overwrites a page's entries.</summary>
    /// <param name="rounded">The magnitudes that were rounded in working out that residual.</param>
    public void Set(int page, double estimate, double residual, double rounded)
    {
        _total.Add(-Estimates[page]);
        _total.Add(estimate);
        Estimates[page] = estimate;
        Residuals[page] = residual;
        _rounded += rounded;
        _blocks.MarkStale(page);
    }

    /// <summary>Follows a change in a page's entry of w.</summary>
    public void AddTeleport(int page, double change)
    {
        Residuals[page] += change;
        _rounded += Math.Abs(Residuals[page]);
        _blocks.MarkStale(page);
    }

    /// <summary>Replaces a page's links, and corrects the residual at the old targets and the new.</summary>
    public void Relink(int page, ReadOnlySpan<int> targets, ReadOnlySpan<double> weights)
    {
        _rounded += Spread(page, -Estimates[page]);
        _links.Replace(page, targets, weights);
        _rounded += Spread(page, Estimates[page]);
        _blocks.MarkStale(page);
    }

    /// <summary>Measures the residual after changes, and aims the next sweep at the largest of them.</summary>
    public void Begin() => _threshold = Math.Max(_threshold, _blocks.Measure(_links.Degrees) / 2);

    /// <summary>
    /// Takes one sweep. The threshold falls whenever a sweep moves no more than what has to go, so that the residual is
    /// taken where it is cheapest.
    /// </summary>
    /// <param name="goal">The norm that may remain.</param>
    public void Advance(double goal)
    {
        double excess = Norm - goal;
        if (Sweep(_threshold) <= excess)
            _threshold /= ThresholdFall;
    }

    /// <summary>Sweeps until no page has more than some residual for each link.</summary>
    public void Drain(double threshold, CancellationToken cancellation)
    {
        while (_threshold > threshold)
        {
            cancellation.ThrowIfCancellationRequested();
            Advance(goal: Norm / 2);
        }

        _threshold = threshold;
        while (Sweep(threshold) > 0)
            cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>The first page of each block of 16 outside which y and r are 0.</summary>
    public IEnumerable<int> TouchedBlocks()
    {
        for (int block = _blocks.Next(0); block >= 0; block = _blocks.Next(block + 1))
            yield return block << ResidualBlocks.Shift;
    }

    public void Dispose()
    {
        _blocks.Dispose();
        Estimates.Dispose();
    }

    /// <summary>Pushes the pages with more than some residual for each link, and returns how much it moved.</summary>
    private double Sweep(double threshold)
    {
        byte level = ResidualBlocks.LevelOf(threshold);
        double* residuals = Residuals.Pointer;
        int* degrees = _links.Degrees.Pointer;
        double moved = 0;
        for (int block = _blocks.Next(0, level); block >= 0; block = _blocks.Next(block + 1, level))
        {
            int first = block << ResidualBlocks.Shift;
            for (int page = first; page < first + ResidualBlocks.Size; page++)
            {
                double amount = Math.Abs(residuals[page]);
                if (amount <= threshold * (degrees[page] + ResidualBlocks.PushCost))
                    continue;
                Push(page);
                moved += amount;
            }
        }

        _blocks.Measure(_links.Degrees);
        _total = _total.Renewed();
        return moved;
    }

    private void Push(int page)
    {
        double residual = Residuals.Pointer[page];
        double amount = _links.Degrees.Pointer[page] == 0 ? residual : _relaxation * residual;
        double before = Estimates.Pointer[page];
        double after = before + amount;
        Estimates.Pointer[page] = after;

        // The two are within a factor of 2, so their difference is exact.
        Residuals.Pointer[page] = residual - amount;
        _blocks.Levels.Pointer[page >> ResidualBlocks.Shift] = ResidualBlocks.Stale;
        _total.Add(amount);

        // What the estimate loses to rounding shows in the residual at the page, and again at its targets.
        _rounded += 2 * Math.Abs(after) + Spread(page, amount);
    }

    /// <summary>Adds α times an amount to the residual at a page's targets. Returns the magnitudes rounded.</summary>
    private double Spread(int page, double amount)
    {
        double* residuals = Residuals.Pointer;
        byte* levels = _blocks.Levels.Pointer;
        long start = _links.Starts.Pointer[page];
        int degree = _links.Degrees.Pointer[page];
        int* targets = _links.Targets.Pointer + start;
        double rounded = ShareRoundings * Math.Abs(amount);
        LinksVisited += degree + 1;
        if (_links.Weights is null)
        {
            double share = Alpha * amount / degree;
            for (int link = 0; link < degree; link++)
            {
                int target = targets[link];
                rounded += Math.Abs(residuals[target] += share);
                levels[target >> ResidualBlocks.Shift] = ResidualBlocks.Stale;
            }

            return rounded;
        }

        double* weights = _links.Weights.Pointer + start;
        double scale = _links.Scale.Pointer[page];
        double passed = Alpha * amount;
        for (int link = 0; link < degree; link++)
        {
            int target = targets[link];
            rounded += Math.Abs(residuals[target] += passed * (scale * weights[link]));
            levels[target >> ResidualBlocks.Shift] = ResidualBlocks.Stale;
        }

        return rounded;
    }
}

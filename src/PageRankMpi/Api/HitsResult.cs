using PageRankMpi.Ranking;

namespace PageRankMpi;

/// <summary>Hub and authority scores, each of which sum to 1. Under MPI it has this rank's pages only.</summary>
/// <typeparam name="TPage">What names a page.</typeparam>
public sealed class HitsResult<TPage>
    where TPage : notnull
{
    private readonly PageIndex<TPage> _pages;

    internal HitsResult(PageIndex<TPage> pages, RankResult result)
    {
        _pages = pages;
        AuthorityArray = result.Columns[0].Scores.Span.ToArray();
        HubArray = result.Columns[1].Scores.Span.ToArray();
        Authorities = AuthorityArray.AsReadOnly();
        Hubs = HubArray.AsReadOnly();
        EstimatedError = result.Residual;
        Converged = result.Converged;
        Iterations = result.Iterations;
    }

    /// <summary>The pages, in the order of the scores.</summary>
    public IReadOnlyList<TPage> Pages => _pages;

    /// <summary>How far each page links to good authorities.</summary>
    public IReadOnlyList<double> Hubs { get; }

    /// <summary>How far good hubs link to each page.</summary>
    public IReadOnlyList<double> Authorities { get; }

    /// <summary>The L1 error, as estimated from the rate of convergence. HITS has no proven bound.</summary>
    public double EstimatedError { get; }

    /// <summary>Whether the estimate is within the tolerance.</summary>
    public bool Converged { get; }

    /// <summary>The iterations that it took.</summary>
    public long Iterations { get; }

    internal double[] HubArray { get; }

    internal double[] AuthorityArray { get; }

    /// <summary>A page's scores.</summary>
    /// <exception cref="KeyNotFoundException">It is not one of <see cref="Pages"/>.</exception>
    public (double Hub, double Authority) this[TPage page] =>
        (HubArray[_pages.RowOfKey(page)], AuthorityArray[_pages.RowOfKey(page)]);
}

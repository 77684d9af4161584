using PageRankMpi.Ranking.Local;

namespace PageRankMpi;

/// <summary>The best pages under PageRank that teleports to one seed. Under MPI every rank has all of them.</summary>
/// <typeparam name="TPage">What names a page.</typeparam>
public sealed class RelatedResult<TPage>
    where TPage : notnull
{
    internal RelatedResult(Neighbourhood found, IReadOnlyList<(TPage, double)> top)
    {
        Top = top;
        Certified = found.IsCertified;
        ErrorBound = found.ErrorBound;
        LinksVisited = found.LinksVisited;
    }

    /// <summary>Best first, the seed among them. Pages that score 0 are left out.</summary>
    public IReadOnlyList<(TPage Page, double Score)> Top { get; }

    /// <summary>
    /// Whether these are proven to be the best pages, in their order, apart from ties. They are unless the tolerance is
    /// below what double precision can prove.
    /// </summary>
    public bool Certified { get; }

    /// <summary>The proven limit on the sum of all scores' errors, listed or not.</summary>
    public double ErrorBound { get; }

    /// <summary>The links that the search went over.</summary>
    public long LinksVisited { get; }
}

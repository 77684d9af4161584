using PageRankMpi.Ranking;

namespace PageRankMpi;

/// <summary>Where a page's score comes from. The amounts add up to it. Under MPI every rank has all of them.</summary>
/// <typeparam name="TPage">What names a page.</typeparam>
public sealed class Explanation<TPage>
    where TPage : notnull
{
    internal Explanation(ScoreSources sources, IReadOnlyList<(TPage, double)> fromLinks)
    {
        Score = sources.Score;
        Place = sources.Place;
        FromLinks = fromLinks;
        FromTeleport = sources.FromTeleport;
        FromDangling = sources.FromDangling;
    }

    /// <summary>The page's score.</summary>
    public double Score { get; }

    /// <summary>One more than the number of pages that score higher.</summary>
    public long Place { get; }

    /// <summary>The pages that link to it and what each gives it, the largest first.</summary>
    public IReadOnlyList<(TPage Page, double Amount)> FromLinks { get; }

    /// <summary>What it gets by teleporting.</summary>
    public double FromTeleport { get; }

    /// <summary>What it gets from the pages with no links out.</summary>
    public double FromDangling { get; }
}

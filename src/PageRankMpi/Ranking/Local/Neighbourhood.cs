namespace PageRankMpi.Ranking.Local;

/// <summary>What to ask about the pages nearest to a seed.</summary>
/// <param name="Count">How many of them to list.</param>
internal sealed record NeighbourhoodQuery(int Count, double Alpha)
{
    /// <summary>Pages whose true scores differ by no more than this are tied, and may come in either order.</summary>
    public double Tolerance { get; init; } = 1e-10;

    /// <summary>The push goes on at least until no page has more than about this for each link.</summary>
    public double Threshold { get; init; } = 1e-6;

    public CancellationToken Cancellation { get; init; }

    public void Validate()
    {
        if (Alpha is not (>= 0 and < 1))
            throw new InputException($"{RankSetting.Alpha}: found {Alpha}, expected a number from 0 to below 1");
        if (Threshold is not (>= 1e-15 and < 1))
            throw new InputException($"{new Setting(nameof(Threshold))}: found {Threshold}, expected 1e-15 to below 1");
        new RankOptions { Tolerance = Tolerance }.Validate();
    }
}

/// <summary>The best pages under PageRank that teleports to one seed.</summary>
/// <param name="Top">Best first. Pages that score 0 are left out.</param>
/// <param name="ErrorBound">The proven limit on the L1 error of all scores, listed or not.</param>
/// <param name="IsCertified">Whether these are proven to be the best pages, in their order, apart from ties.</param>
internal sealed record Neighbourhood(List<(int Page, double Score)> Top, double ErrorBound, bool IsCertified)
{
    public long PagesVisited { get; init; }

    public long LinksVisited { get; init; }
}

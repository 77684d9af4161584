using PageRankMpi.Formats.Scores;
using PageRankMpi.Ranking;

namespace PageRankMpi;

/// <summary>
/// Scores that sum to 1, and what is proven of them. Under MPI it has this rank's pages only; the bound is for all
/// ranks' together.
/// </summary>
/// <typeparam name="TPage">What names a page.</typeparam>
public sealed class PageRankResult<TPage>
    where TPage : notnull
{
    private readonly PageIndex<TPage> _pages;

    /// <param name="graphNotes">What was noted while the graph was made.</param>
    internal PageRankResult(PageIndex<TPage> pages, RankResult result, IEnumerable<string> graphNotes)
    {
        _pages = pages;
        ScoreArray = result.Scores.Span.ToArray();
        Scores = ScoreArray.AsReadOnly();
        NoteTexts = [.. graphNotes, .. result.Notes];
        ErrorBound = result.ErrorBound;
        Converged = result.Converged;
        CertifiedTop = result.CertifiedTop;
        Iterations = result.Iterations;
    }

    /// <summary>The pages, in the order of <see cref="Scores"/>.</summary>
    public IReadOnlyList<TPage> Pages => _pages;

    /// <summary>The score of each of <see cref="Pages"/>.</summary>
    public IReadOnlyList<double> Scores { get; }

    /// <summary>The proven limit on the sum of all scores' errors, rounding included. Null where alpha is 1.</summary>
    public double? ErrorBound { get; }

    /// <summary>
    /// Whether the tolerance was met. It is not if the iterations ran out, or if it is below what double precision can
    /// prove.
    /// </summary>
    public bool Converged { get; }

    /// <summary>How many of the best pages are proven to be in their true order.</summary>
    public int CertifiedTop { get; }

    /// <summary>The iterations that the method took.</summary>
    public long Iterations { get; }

    /// <summary>How the input was understood, and what happened in the solve.</summary>
    public IReadOnlyList<string> Notes => Wording.Of(NoteTexts);

    /// <summary>The notes, with a placeholder for each <see cref="Setting"/>.</summary>
    internal IReadOnlyList<string> NoteTexts { get; private set; }

    internal double[] ScoreArray { get; }

    /// <summary>The model that the scores solve, if they came from a single ranking of a graph.</summary>
    internal RankOptions? Model { get; init; }

    /// <summary>A page's score.</summary>
    /// <exception cref="KeyNotFoundException">It is not one of <see cref="Pages"/>.</exception>
    public double this[TPage page] => ScoreArray[_pages.RowOfKey(page)];

    /// <summary>The best of <see cref="Pages"/>, best first. Equal scores stay in their order.</summary>
    public IReadOnlyList<(TPage Page, double Score)> Top(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        using var scores = new Vector(ScoreArray);
        using NativeArray<int> best = BestFirst.Rows(scores, count);
        return Array.ConvertAll(best.Span.ToArray(), place => (Pages[place], ScoreArray[place]));
    }

    /// <summary>Rewords the notes, before the result is handed out.</summary>
    internal PageRankResult<TPage> WithNotes(Func<string, string> reword)
    {
        NoteTexts = [.. NoteTexts.Select(reword)];
        return this;
    }
}

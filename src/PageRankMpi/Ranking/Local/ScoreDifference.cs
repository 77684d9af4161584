using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking.Local;

/// <summary>
/// Proves that one page's true score is not below another's, when the push alone leaves them too close to tell.
/// <para>
/// The error e = y* − y satisfies e = r + αPᵀe. So for any f, f·e = f·r + (αPf)·e, and |f·e| ≤ ‖f‖∞ ‖e‖₁. Starting
/// from f = 1 at one page and −1 at the other, each step takes f back along the links in. What links to both pages
/// alike cancels, so for pages that tie f soon vanishes, however large e still is.
/// </para>
/// </summary>
internal sealed class ScoreDifference(TransitionMatrix matrix, LocalPush push) : IDisposable
{
    private readonly Vector _next = new(matrix.Rows);
    private readonly List<int> _reached = [];
    private readonly List<(int Page, double Value)> _terms = [];

    /// <summary>The links that proofs may still go over.</summary>
    public long Budget { get; set; }

    /// <summary>Whether y*[first] ≥ y*[second] − slack could be proven.</summary>
    public bool IsAtLeast(int first, int second, double slack)
    {
        double error = LocalPush.Margin * (push.Norm + push.Drift) / (1 - push.Alpha);
        double known = push.Estimates[first] - push.Estimates[second];
        double doubt = 4 * LocalPush.UnitRoundoff * push.Total;
        double largest = 1;
        _terms.Clear();
        _terms.Add((first, 1));
        _terms.Add((second, -1));
        while (known - doubt - largest * error < -slack)
        {
            long links = _terms.Sum(term => matrix.Csr.Row(term.Page).Length + 1L);
            bool isHopeless = known - doubt + largest * error < -slack || _terms.Count == 0;
            if (isHopeless || links > Budget)
                return false;
            Budget -= links;
            known += _terms.Sum(term => term.Value * push.Residuals[term.Page]);
            double rounding = (2 * links + LocalPush.ShareRoundings) * LocalPush.UnitRoundoff;
            doubt += largest * (push.Drift + rounding * error) + LocalPush.UnitRoundoff * Math.Abs(known);
            (largest, double dropped) = StepBack(negligible: slack / error / 64);
            doubt += dropped * error;
        }

        return true;
    }

    public void Dispose() => _next.Dispose();

    /// <summary>f ← αPf. Returns the largest entry that is kept, and the largest that is dropped.</summary>
    private (double Kept, double Dropped) StepBack(double negligible)
    {
        CsrMatrix inLinks = matrix.Csr;
        Span<double> next = _next.Span;
        foreach ((int page, double value) in _terms)
        {
            long link = inLinks.Offsets[page];
            foreach (int source in inLinks.Row(page))
            {
                if (next[source] == 0)
                    _reached.Add(source);
                next[source] += value * inLinks.WeightOf(link++);
            }
        }

        _terms.Clear();
        double kept = 0;
        double dropped = 0;
        foreach (int source in _reached)
        {
            if (next[source] == 0)
                continue;
            double value = push.Alpha * next[source] * matrix.Scale[source];
            next[source] = 0;
            if (Math.Abs(value) <= negligible)
            {
                dropped = Math.Max(dropped, Math.Abs(value));
                continue;
            }

            kept = Math.Max(kept, Math.Abs(value));
            _terms.Add((source, value));
        }

        _reached.Clear();
        return (kept, dropped);
    }
}

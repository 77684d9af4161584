using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking.Local;

/// <summary>
/// Finds the pages nearest to a seed, by pushing from it until their order is proven. With ŷ = y + r, each true value
/// lies between ŷᵢ and ŷᵢ + E, where E = α‖r‖₁/(1 − α) is all that is still to be placed. Pages further apart than E
/// are in order, and <see cref="ScoreDifference"/> settles the rest. It answers one query at a time.
/// </summary>
internal sealed class NeighbourhoodSearch : IDisposable
{
    /// <summary>A proof is tried each time that the residual has fallen to this share.</summary>
    private const double FallBetweenProofs = 0.25;

    private readonly LocalPush _push;
    private readonly ScoreDifference _difference;
    private long _linksInProofs;

    public NeighbourhoodSearch(Graph graph)
    {
        _push = new LocalPush(SourceRows.SharedBy(graph));
        _difference = new ScoreDifference(graph.Transitions, _push);
    }

    /// <summary>E, with the allowance for rounding.</summary>
    private double Unplaced => LocalPush.Margin * _push.Alpha * _push.Norm / (1 - _push.Alpha) + 2 * Rounding;

    /// <summary>How far rounding can have put ŷ from where exact pushes would have.</summary>
    private double Rounding => _push.Drift / (1 - _push.Alpha) + 4 * LocalPush.UnitRoundoff * Placed;

    /// <summary>Σŷ.</summary>
    private double Placed => _push.Total + _push.Norm;

    /// <param name="mostLinks">After so many, it gives up the proof.</param>
    public Neighbourhood From(int seed, NeighbourhoodQuery query, long mostLinks)
    {
        _push.Reset(query.Alpha, overshoots: false);
        _linksInProofs = 0;
        _push.AddTeleport(seed, 1);
        _push.Begin();
        _push.Drain(query.Threshold, query.Cancellation);
        while (true)
        {
            Neighbourhood found = Look(query);
            if (found.IsCertified || _push.LinksVisited > mostLinks || _push.Norm <= _push.Drift)
                return found;
            double goal = FallBetweenProofs * _push.Norm;
            while (_push.Norm > goal && _push.LinksVisited <= mostLinks)
            {
                query.Cancellation.ThrowIfCancellationRequested();
                _push.Advance(goal: _push.Norm / 2);
            }
        }
    }

    public void Dispose()
    {
        _push.Dispose();
        _difference.Dispose();
    }

    private Neighbourhood Look(NeighbourhoodQuery query)
    {
        (List<(int Page, double Value)> best, long visited) = Best(query.Count);

        // A proof that fails then costs no more than the pushes have.
        _difference.Budget = _push.LinksVisited;
        bool isProven = IsProven(best, query);
        _linksInProofs += _push.LinksVisited - _difference.Budget;

        // Dividing by the largest total that there can be leaves no score above the true one.
        double unplaced = Unplaced;
        double total = Placed + unplaced;
        return new Neighbourhood(
            best.ConvertAll(page => (page.Page, page.Value / total)),
            LocalPush.Margin * (unplaced + 2 * Rounding) / total,
            isProven
        )
        {
            PagesVisited = visited,
            LinksVisited = _push.LinksVisited + _linksInProofs,
        };
    }

    /// <summary>The pages with the highest ŷ, best first, and how many have any.</summary>
    private (List<(int Page, double Value)> Best, long Visited) Best(int count)
    {
        PriorityQueue<int, double> worstFirst = new();
        double least = 0;
        long visited = 0;
        foreach (int first in _push.TouchedBlocks())
        {
            ReadOnlySpan<double> estimates = _push.Estimates.Slice(first, ResidualBlocks.Size);
            ReadOnlySpan<double> residuals = _push.Residuals.Slice(first, ResidualBlocks.Size);
            for (int place = 0; place < estimates.Length; place++)
            {
                double value = estimates[place] + residuals[place];
                visited += value > 0 ? 1 : 0;
                if (value <= least)
                    continue;
                worstFirst.Enqueue(first + place, value);
                if (worstFirst.Count > count)
                    worstFirst.TryDequeue(out _, out least);
            }
        }

        return ([.. worstFirst.UnorderedItems.OrderBy(page => (-page.Priority, page.Element))], visited);
    }

    private bool IsProven(List<(int Page, double Value)> best, NeighbourhoodQuery query)
    {
        double unplaced = Unplaced;
        double tie = query.Tolerance * Placed / LocalPush.Margin;
        if (query.Count == 0 || unplaced <= tie)
            return true;

        // A page that has not been reached may yet get all that is unplaced.
        if (best.Count < query.Count || best[^1].Value <= unplaced)
            return false;

        // Each page is compared with the next only, so the slacks may add up along the list.
        double slack = tie / best.Count;
        foreach (((int Page, double Value) above, (int Page, double Value) below) in best.Zip(best.Skip(1)))
        {
            if (above.Value - below.Value < unplaced && !_difference.IsAtLeast(above.Page, below.Page, slack))
                return false;
        }

        HashSet<int> listed = [.. best.Select(page => page.Page)];
        return PagesAbove(best[^1].Value - unplaced)
            .All(rival => listed.Contains(rival) || _difference.IsAtLeast(best[^1].Page, rival, slack));
    }

    private IEnumerable<int> PagesAbove(double value)
    {
        foreach (int first in _push.TouchedBlocks())
        {
            for (int page = first; page < first + ResidualBlocks.Size; page++)
            {
                if (_push.Estimates[page] + _push.Residuals[page] > value)
                    yield return page;
            }
        }
    }
}

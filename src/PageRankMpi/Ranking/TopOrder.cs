using PageRankMpi.Distribution;
using PageRankMpi.Formats.Scores;

namespace PageRankMpi.Ranking;

/// <summary>Places, counted from 1, whose pages are proven as a set but are too close to be put in order.</summary>
internal readonly record struct Tie(int First, int Last);

/// <summary>How much of the order of the best pages the error bound proves.</summary>
/// <param name="Top">The first pages that are the true first ones, each in its true place.</param>
/// <param name="Places">The same if the pages of a tie may change places with each other.</param>
/// <param name="Ties">The ties among those places.</param>
internal sealed record CertifiedOrder(int Top, int Places, IReadOnlyList<Tie> Ties)
{
    public static readonly CertifiedOrder None = new(0, 0, []);
}

/// <summary>
/// Two pages whose scores differ by more than the L1 error bound are in their true order (Wills and Ipsen). So each
/// such gap in the sorted scores proves that the pages above it are the true best, and the gaps cut them into groups.
/// </summary>
internal static class TopOrder
{
    /// <summary>Ties are looked for only this far down, which takes one pass over the scores.</summary>
    public const int GroupedPlaces = 1000;

    public static CertifiedOrder Certified(ICommunicator world, Vector scores, double bound)
    {
        for (long count = GroupedPlaces + 1; ; count *= 16)
        {
            double[] best = Best(world, scores, count);
            bool isAll = best.Length < count;
            CertifiedOrder order = Grouped(best, isAll, bound);
            if (isAll || order.Top < best.Length - 1)
                return order;
        }
    }

    /// <summary>The bound under which the first pages would be certified.</summary>
    public static double SmallestGap(ICommunicator world, Vector scores, int count)
    {
        double[] best = Best(world, scores, count + 1L);
        double gap = double.PositiveInfinity;
        for (int k = 1; k < best.Length; k++)
            gap = Math.Min(gap, best[k - 1] - best[k]);
        return gap;
    }

    /// <param name="isAll">Whether no score follows these, so that the last group is closed.</param>
    private static CertifiedOrder Grouped(double[] best, bool isAll, double bound)
    {
        List<Tie> ties = [];
        int proven = 0;
        for (int place = 1; place <= best.Length; place++)
        {
            bool endsGroup = place < best.Length ? best[place - 1] - best[place] > bound : isAll;
            if (!endsGroup && place >= GroupedPlaces)
                break;
            if (!endsGroup)
                continue;
            if (place > proven + 1)
                ties.Add(new Tie(proven + 1, place));
            proven = place;
        }

        return new CertifiedOrder(ties.Count == 0 ? proven : ties[0].First - 1, proven, ties);
    }

    /// <summary>The best scores of all ranks, in falling order.</summary>
    private static double[] Best(ICommunicator world, Vector scores, long count)
    {
        using NativeArray<int> rows = BestFirst.Rows(scores, count);
        double[] own = new double[rows.Length];
        for (int i = 0; i < own.Length; i++)
            own[i] = scores[rows[i]];
        if (world.Size == 1)
            return own;
        using var all = new Vector(world.Concatenate<double>(own));
        return Best(new SingleProcess(), all, count);
    }
}

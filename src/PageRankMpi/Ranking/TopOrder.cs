using PageRankMpi.Distribution;
using PageRankMpi.Formats.Scores;

namespace PageRankMpi.Ranking;

/// <summary>
/// Two pages whose scores differ by more than the L1 error bound are in their true order (Wills and Ipsen).
/// </summary>
internal static class TopOrder
{
    /// <summary>The largest k such that the first k pages are the true first k, in their true order.</summary>
    public static int Certified(ICommunicator world, Vector scores, double bound)
    {
        for (long count = 1024; ; count *= 16)
        {
            double[] best = Best(world, scores, count);
            for (int k = 0; k + 1 < best.Length; k++)
            {
                if (!(best[k] - best[k + 1] > bound))
                    return k;
            }

            if (best.Length < count)
                return best.Length;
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

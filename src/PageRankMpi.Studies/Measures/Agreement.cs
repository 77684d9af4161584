using PageRankMpi.Formats.Scores;

namespace PageRankMpi.Studies.Measures;

/// <summary>How alike two orders of the same pages are.</summary>
internal static class Agreement
{
    /// <summary>
    /// Kendall's τ-b, by Knight's method: sort by one score, and count the inversions of the other. Scores that agree
    /// to single precision are ties, or rounding would order the many pages that are exactly level.
    /// </summary>
    public static double Tau(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ulong[] pairs = new ulong[left.Length];
        for (int page = 0; page < pairs.Length; page++)
        {
            pairs[page] =
                ((ulong)BitConverter.SingleToUInt32Bits((float)left[page]) << 32)
                | BitConverter.SingleToUInt32Bits((float)right[page]);
        }
        Array.Sort(pairs);
        ulong[] seconds = Array.ConvertAll(pairs, pair => (ulong)(uint)pair);
        double discordant = SortCountingInversions(seconds, new ulong[seconds.Length]);
        double all = pairs.Length * (pairs.Length - 1.0) / 2;
        double leftTies = Ties(Array.ConvertAll(pairs, pair => pair >> 32));
        double rightTies = Ties(seconds);
        if (all == leftTies || all == rightTies)
            return leftTies == rightTies ? 1 : 0;
        double concordance = all - leftTies - rightTies + Ties(pairs) - 2 * discordant;
        return concordance / Math.Sqrt((all - leftTies) * (all - rightTies));
    }

    /// <summary>The share of one's best pages that are among the other's.</summary>
    public static double Overlap(NativeArray<double> left, NativeArray<double> right, int count)
    {
        using NativeArray<int> one = BestFirst.Rows(left, count);
        using NativeArray<int> other = BestFirst.Rows(right, count);
        return (double)one.Span.ToArray().Intersect(other.Span.ToArray()).Count() / one.Length;
    }

    private static double Ties(ulong[] sorted)
    {
        long ties = 0;
        for (int i = 1, run = 0; i < sorted.Length; i++)
        {
            run = sorted[i] == sorted[i - 1] ? run + 1 : 0;
            ties += run;
        }

        return ties;
    }

    private static long SortCountingInversions(Span<ulong> values, Span<ulong> scratch)
    {
        if (values.Length < 2)
            return 0;
        int half = values.Length / 2;
        long inversions =
            SortCountingInversions(values[..half], scratch) + SortCountingInversions(values[half..], scratch);
        values[..half].CopyTo(scratch);
        for (int low = 0, high = half, next = 0; low < half; next++)
        {
            bool jumps = high < values.Length && values[high] < scratch[low];
            inversions += jumps ? half - low : 0;
            values[next] = jumps ? values[high++] : scratch[low++];
        }

        return inversions;
    }
}

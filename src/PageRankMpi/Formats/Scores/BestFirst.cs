namespace PageRankMpi.Formats.Scores;

/// <summary>Orders one rank's scores, best first. Equal scores stay in page order.</summary>
internal static class BestFirst
{
    /// <summary>A key that rises as the score falls.</summary>
    public static ulong Key(double score) => Flipped(BitConverter.DoubleToUInt64Bits(score));

    public static double Score(ulong key) => BitConverter.UInt64BitsToDouble(Flipped(key));

    /// <summary>
    /// The rows of the best scores. Candidates gather in a buffer that is sorted and halved whenever it fills.
    /// </summary>
    public static NativeArray<int> Rows(Vector scores, long count)
    {
        count = Math.Min(count, scores.Length);
        long room = Math.Min(scores.Length, 2 * count + 1024);
        long held = 0;
        using var keys = new NativeArray<ulong>(room);
        var rows = new NativeArray<int>(room);
        double worstKept = -1;
        ReadOnlySpan<double> all = count == 0 ? [] : scores.Span;
        for (int row = 0; (row = NextAbove(all, row, worstKept)) < all.Length; row++)
        {
            if (held == room)
            {
                RadixSort.Sort(keys, rows);
                held = count;
                worstKept = all[rows[count - 1]];
            }

            keys[held] = Key(all[row]);
            rows[held] = row;
            held++;
        }

        keys.Resize(held);
        rows.Resize(held);
        RadixSort.Sort(keys, rows);
        rows.Resize(count);
        return rows;
    }

    /// <summary>
    /// Inverts all but the sign of a positive double. The bits of a negative one already rise as it falls.
    /// </summary>
    private static ulong Flipped(ulong bits) => bits ^ ((ulong)((long)~bits >> 63) >> 1);

    private static int NextAbove(ReadOnlySpan<double> scores, int row, double threshold)
    {
        while ((uint)row < (uint)scores.Length && scores[row] <= threshold)
            row++;
        return row;
    }
}

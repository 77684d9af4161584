namespace PageRankMpi.Distribution;

/// <summary>Consecutive ranges of 32-bit indices, such as each thread's rows. Ranges may be empty.</summary>
internal sealed class Ranges(int[] starts)
{
    /// <summary>The first index of each range, then the number of indices.</summary>
    public int[] Starts { get; } = starts;

    public int[] Counts { get; } = [.. starts.Skip(1).Zip(starts, (end, start) => end - start)];

    public int Parts => Counts.Length;

    public int Total => Starts[^1];

    public static Ranges Equal(int total, int parts) =>
        new([.. Enumerable.Range(0, parts + 1).Select(part => (int)((long)total * part / parts))]);

    public int Owner(int index) => Owner<int>(Starts, index);

    /// <summary>The range that holds an index, given where each starts. Empty ranges are skipped.</summary>
    public static int Owner<T>(ReadOnlySpan<T> starts, T index)
        where T : System.Numerics.IBinaryInteger<T>
    {
        int low = 0;
        int high = starts.Length - 2;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (index < starts[middle + 1])
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }
}

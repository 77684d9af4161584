namespace PageRankMpi.Distribution;

/// <summary>Consecutive blocks of rows, one for each rank. Blocks may be empty.</summary>
internal sealed class Partition(int[] starts)
{
    /// <summary>The first row of each block, then the number of rows.</summary>
    public int[] Starts { get; } = starts;

    public int[] Counts { get; } = Differences(starts);

    public int Parts => Counts.Length;

    public int Pages => Starts[^1];

    public static Partition EqualRows(int pages, int parts)
    {
        int[] starts = new int[parts + 1];
        for (int part = 0; part <= parts; part++)
            starts[part] = (int)((long)pages * part / parts);
        return new Partition(starts);
    }

    /// <summary>The blocks of ranks that hold <paramref name="rows"/> rows each.</summary>
    public static Partition FromCounts(ICommunicator world, int rows)
    {
        int[] starts = [0, .. world.Concatenate<int>([rows])];
        for (int part = 1; part < starts.Length; part++)
            starts[part] = checked(starts[part] + starts[part - 1]);
        return new Partition(starts);
    }

    public int Owner(int page)
    {
        int low = 0;
        int high = Parts - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (page < Starts[middle + 1])
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    /// <summary>How many rows of one of these blocks fall in each block of another partition.</summary>
    public long[] Overlaps(int part, Partition other)
    {
        long[] counts = new long[other.Parts];
        for (int peer = 0; peer < counts.Length; peer++)
        {
            counts[peer] = Math.Max(
                0,
                Math.Min(Starts[part + 1], other.Starts[peer + 1]) - Math.Max(Starts[part], other.Starts[peer])
            );
        }
        return counts;
    }

    public bool SameAs(Partition other) => Starts.AsSpan().SequenceEqual(other.Starts);

    private static int[] Differences(int[] starts)
    {
        int[] counts = new int[starts.Length - 1];
        for (int part = 0; part < counts.Length; part++)
            counts[part] = starts[part + 1] - starts[part];
        return counts;
    }
}

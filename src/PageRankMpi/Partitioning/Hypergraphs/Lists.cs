namespace PageRankMpi.Partitioning.Hypergraphs;

/// <summary>Lists of integers, packed end to end.</summary>
internal sealed record Lists(int[] Starts, int[] Items)
{
    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> this[int list] => Items.AsSpan(Starts[list], Starts[list + 1] - Starts[list]);

    public static Lists FromLengths(ReadOnlySpan<int> lengths, ReadOnlySpan<int> items)
    {
        int[] starts = new int[lengths.Length + 1];
        for (int list = 0; list < lengths.Length; list++)
            starts[list + 1] = starts[list] + lengths[list];
        return new Lists(starts, items.ToArray());
    }

    /// <summary>For each item below a limit, the lists that hold it, in rising order.</summary>
    /// <param name="places">
    /// If given, filled with where in <see cref="Items"/> each entry of the result came from.
    /// </param>
    public Lists Transposed(int limit, int[]? places = null)
    {
        int[] starts = new int[limit + 2];
        int[] lists = new int[Starts[^1]];
        foreach (int item in Items.AsSpan(0, Starts[^1]))
            starts[item + 2]++;
        for (int item = 2; item < starts.Length; item++)
            starts[item] += starts[item - 1];
        for (int list = 0; list < Count; list++)
        {
            for (int at = Starts[list]; at < Starts[list + 1]; at++)
            {
                int place = starts[Items[at] + 1]++;
                lists[place] = list;
                places?[place] = at;
            }
        }

        return new Lists(starts[..^1], lists);
    }
}

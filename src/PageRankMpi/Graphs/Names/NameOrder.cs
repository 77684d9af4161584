namespace PageRankMpi.Graphs.Names;

/// <summary>
/// The order in which pages are numbered: integers by value, then other names by their bytes. It does not
/// depend on the number of ranks, and it puts the pages of a site side by side, which keeps the multiply in cache.
/// </summary>
internal static class NameOrder
{
    private const int KeyBytes = 7;

    /// <summary>The value of a name that is an integer as it would be printed (so not 007 or +7), else -1.</summary>
    public static long AsInteger(ReadOnlySpan<byte> name)
    {
        if (name.Length is 0 or > 19 || (name[0] == '0' && name.Length > 1))
            return -1;
        ulong value = 0;
        foreach (byte letter in name)
        {
            if (!char.IsAsciiDigit((char)letter))
                return -1;
            value = value * 10 + letter - '0';
        }

        return value <= long.MaxValue ? (long)value : -1;
    }

    public static int Compare(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right)
    {
        int byValue = ((ulong)AsInteger(left)).CompareTo((ulong)AsInteger(right));
        return byValue != 0 ? byValue : left.SequenceCompareTo(right);
    }

    /// <summary>
    /// The numbers of distinct names, in order. Sorts by seven bytes at a time, as long as names tie.
    /// </summary>
    public static NativeArray<int> Sort(NameList names)
    {
        var order = new NativeArray<int>(names.Count);
        using var arena = new Arena();
        Span<ulong> keys = arena.New<ulong>(names.Count).Span;
        Span<ulong> keyScratch = arena.New<ulong>(names.Count).Span;
        Span<int> items = order.Span;
        Span<int> itemScratch = arena.New<int>(names.Count).Span;
        for (int i = 0; i < items.Length; i++)
            items[i] = i;

        Stack<int[]> ties = new([
            [0, names.Count, -KeyBytes],
        ]);
        while (ties.TryPop(out int[]? tie))
        {
            int start = tie[0];
            int end = tie[1];
            int depth = tie[2];
            for (int i = start; i < end; i++)
                keys[i] = depth < 0 ? (ulong)AsInteger(names[items[i]]) : Key(names[items[i]][depth..]);
            RadixSort.Sort(keys[start..end], items[start..end], keyScratch, itemScratch);
            for (int run = start, next; run < end; run = next)
            {
                for (next = run + 1; next < end && keys[next] == keys[run]; )
                    next++;
                if (next - run > 1 && (byte)keys[run] > KeyBytes)
                    ties.Push([run, next, depth + KeyBytes]);
            }
        }

        return order;
    }

    /// <summary>The next seven bytes, then how many are left (eight standing for more).</summary>
    private static ulong Key(ReadOnlySpan<byte> rest)
    {
        ulong key = 0;
        for (int i = 0; i < KeyBytes; i++)
            key = (key << 8) | (i < rest.Length ? rest[i] : 0u);
        return (key << 8) | (uint)Math.Min(rest.Length, KeyBytes + 1);
    }
}

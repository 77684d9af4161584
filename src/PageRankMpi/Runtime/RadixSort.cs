namespace PageRankMpi.Runtime;

/// <summary>A stable sort of 64-bit keys with their items, in linear time.</summary>
internal static class RadixSort
{
    /// <summary>Keys that fit the second-level cache with their scratch, and so can be split more finely.</summary>
    private const int CachedKeys = 1 << 15;

    private const int CachedBits = 13;
    private const int UncachedBits = 11;
    private const int SmallInput = 32;

    /// <summary>Sorts ascending. The scratch spans are at least as long as the keys.</summary>
    public static void Sort(Span<ulong> keys, Span<int> items, Span<ulong> keyScratch, Span<int> itemScratch)
    {
        if (keys.Length <= SmallInput)
        {
            InsertionSort(keys, items);
            return;
        }

        (ulong lowest, ulong highest) = Range(keys);
        if (lowest == highest)
            return;

        // Split on the leading bits of the range, in cache with about a key to a bucket.
        int bits = keys.Length > CachedKeys ? UncachedBits : Math.Min(CachedBits, int.Log2(keys.Length) + 1);
        int shift = Math.Max(0, (int)ulong.Log2(highest - lowest) + 1 - bits);
        Span<int> ends = stackalloc int[(int)((highest - lowest) >> shift) + 1];
        foreach (ulong key in keys)
            ends[(int)((key - lowest) >> shift)]++;
        bool anyLarge = CountsToStarts(ends) > SmallInput;
        keys.CopyTo(keyScratch);
        items[..keys.Length].CopyTo(itemScratch);
        Scatter(keyScratch[..keys.Length], itemScratch, keys, items, ends, lowest, shift);
        if (shift == 0)
            return;

        // The small buckets between two large ones are finished in one pass, since no key leaves its bucket.
        int finished = 0;
        for (int bucket = 0, start = 0; anyLarge && bucket < ends.Length; start = ends[bucket++])
        {
            if (ends[bucket] - start <= SmallInput)
                continue;
            InsertionSort(keys[finished..start], items[finished..start]);
            finished = ends[bucket];
            Sort(keys[start..finished], items[start..finished], keyScratch, itemScratch);
        }

        InsertionSort(keys[finished..], items[finished..]);
    }

    public static void Sort(NativeArray<ulong> keys, NativeArray<int> items)
    {
        using var keyScratch = new NativeArray<ulong>(keys.Length);
        using var itemScratch = new NativeArray<int>(keys.Length);
        Sort(keys.Span, items.Span, keyScratch.Span, itemScratch.Span);
    }

    private static (ulong Lowest, ulong Highest) Range(ReadOnlySpan<ulong> keys)
    {
        ulong lowest = ulong.MaxValue;
        ulong highest = 0;
        foreach (ulong key in keys)
        {
            lowest = Math.Min(key, lowest);
            highest = Math.Max(key, highest);
        }

        return (lowest, highest);
    }

    /// <summary>Returns the counts' bitwise or, which is no less than the largest.</summary>
    private static int CountsToStarts(Span<int> counts)
    {
        int start = 0;
        int any = 0;
        foreach (ref int count in counts)
        {
            any |= count;
            start += count;
            count = start - count;
        }

        return any;
    }

    private static void Scatter(
        ReadOnlySpan<ulong> keys,
        ReadOnlySpan<int> items,
        Span<ulong> placedKeys,
        Span<int> placedItems,
        Span<int> places,
        ulong lowest,
        int shift
    )
    {
        for (int i = 0; i < keys.Length; i++)
        {
            int place = places[(int)((keys[i] - lowest) >> shift)]++;
            placedKeys[place] = keys[i];
            placedItems[place] = items[i];
        }
    }

    private static void InsertionSort(Span<ulong> keys, Span<int> items)
    {
        for (int i = 1; i < keys.Length; i++)
        {
            ulong key = keys[i];
            if (keys[i - 1] <= key)
                continue;
            int item = items[i];
            int place = i;
            for (; place > 0 && keys[place - 1] > key; place--)
            {
                keys[place] = keys[place - 1];
                items[place] = items[place - 1];
            }

            keys[place] = key;
            items[place] = item;
        }
    }
}

namespace PageRankMpi.Runtime;

/// <summary>A stable sort of 64-bit keys with their items, in linear time.</summary>
internal static class RadixSort
{
    private const int Bits = 11;
    private const int Buckets = 1 << Bits;
    private const int SmallInput = 48;

    /// <summary>Sorts ascending. The scratch spans are at least as long as the keys.</summary>
    public static void Sort(Span<ulong> keys, Span<int> items, Span<ulong> keyScratch, Span<int> itemScratch)
    {
        if (keys.Length <= SmallInput)
        {
            InsertionSort(keys, items);
            return;
        }

        ulong lowest = ulong.MaxValue;
        ulong highest = 0;
        foreach (ulong key in keys)
        {
            lowest = key < lowest ? key : lowest;
            highest = key > highest ? key : highest;
        }

        if (lowest == highest)
            return;

        // Split on the leading bits of the range, with about four keys to a bucket, then sort each bucket in cache.
        int bits = Math.Min(Bits, int.Log2(keys.Length) - 1);
        int shift = Math.Max(0, (int)ulong.Log2(highest - lowest) + 1 - bits);
        Span<int> ends = stackalloc int[Math.Min(Buckets, 1 << bits) + 1];
        foreach (ulong key in keys)
            ends[(int)((key - lowest) >> shift) + 1]++;
        for (int bucket = 1; bucket < ends.Length; bucket++)
            ends[bucket] += ends[bucket - 1];
        for (int i = 0; i < keys.Length; i++)
        {
            int place = ends[(int)((keys[i] - lowest) >> shift)]++;
            keyScratch[place] = keys[i];
            itemScratch[place] = items[i];
        }

        keyScratch[..keys.Length].CopyTo(keys);
        itemScratch[..keys.Length].CopyTo(items);
        for (int bucket = 0, start = 0; bucket < ends.Length - 1; start = ends[bucket++])
        {
            if (ends[bucket] - start > 1)
                Sort(keys[start..ends[bucket]], items[start..ends[bucket]], keyScratch, itemScratch);
        }
    }

    public static void Sort(NativeArray<ulong> keys, NativeArray<int> items)
    {
        using var keyScratch = new NativeArray<ulong>(keys.Length);
        using var itemScratch = new NativeArray<int>(keys.Length);
        Sort(keys.Span, items.Span, keyScratch.Span, itemScratch.Span);
    }

    private static void InsertionSort(Span<ulong> keys, Span<int> items)
    {
        for (int i = 1; i < keys.Length; i++)
        {
            ulong key = keys[i];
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

namespace PageRankMpi.Distribution;

internal static class Routing
{
    /// <summary>Sends each item to a rank, and returns those that arrive, in the order of their senders.</summary>
    public static NativeArray<T> Route<T>(this ICommunicator world, ReadOnlySpan<T> items, Func<T, int> rankOf)
        where T : unmanaged
    {
        long[] counts = new long[world.Size];
        foreach (T item in items)
            counts[rankOf(item)]++;
        long[] next = new long[world.Size];
        for (int peer = 1; peer < world.Size; peer++)
            next[peer] = next[peer - 1] + counts[peer - 1];
        using var grouped = new NativeArray<T>(items.Length);
        foreach (T item in items)
            grouped[next[rankOf(item)]++] = item;
        return world.AllToAll(grouped, counts);
    }
}

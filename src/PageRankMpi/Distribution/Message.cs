namespace PageRankMpi.Distribution;

/// <summary>A stretch of native memory that goes to, or comes from, one rank. Empty messages are not sent.</summary>
internal readonly record struct Message(int Peer, nint Address, long Bytes)
{
    public static unsafe Message Of<T>(int peer, NativeArray<T> array, long start, long count)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, array.Length);
        return new Message(peer, (nint)(array.Pointer + start), count * sizeof(T));
    }

    /// <summary>Consecutive stretches of an array from <paramref name="start"/> on, one for each rank.</summary>
    public static Message[] PerRank<T>(NativeArray<T> array, long[] counts, long start = 0)
        where T : unmanaged
    {
        var messages = new Message[counts.Length];
        for (int peer = 0; peer < counts.Length; start += counts[peer++])
            messages[peer] = Of(peer, array, start, counts[peer]);
        return messages;
    }

    public unsafe void CopyTo(Message target) =>
        Buffer.MemoryCopy((void*)Address, (void*)target.Address, target.Bytes, Bytes);
}

namespace PageRankMpi.Distribution;

/// <summary>
/// Moves rows of varying length to a nearby partition, in their own arrays. Unlike a <see cref="RaggedShift"/> it needs
/// room only for the rows that arrive from other ranks.
/// </summary>
internal sealed class RowSlide
{
    private readonly ICommunicator _world;
    private readonly long[] _leaving;
    private readonly long[] _arriving;

    /// <param name="offsets">They become those of the new rows.</param>
    public RowSlide(ICommunicator world, NativeArray<long> offsets, Partition from, Partition to)
    {
        _world = world;
        long[] rowsOut = from.Overlaps(world.Rank, to);
        _leaving = new long[world.Size];
        for (long peer = 0, row = 0; peer < world.Size; row += rowsOut[peer++])
            _leaving[peer] = offsets[row + rowsOut[peer]] - offsets[row];
        _arriving = world.SwapCounts(_leaving);

        for (long row = 0; row + 1 < offsets.Length; row++)
            offsets[row] = offsets[row + 1] - offsets[row];
        Move(offsets, rowsOut, to.Overlaps(world.Rank, from));
        offsets.Add(0);
        for (long row = 0, before = 0; row < offsets.Length; row++)
        {
            long length = offsets[row];
            offsets[row] = before;
            before += length;
        }
    }

    public void Move<T>(NativeArray<T> entries)
        where T : unmanaged => Move(entries, _leaving, _arriving);

    private void Move<T>(NativeArray<T> items, long[] leaving, long[] arriving)
        where T : unmanaged
    {
        int own = _world.Rank;
        long[] foreign = [.. arriving.Select((count, peer) => peer == own ? 0 : count)];
        using var arrived = new NativeArray<T>(foreign.Sum());
        Message[] sends = Message.PerRank(items, leaving);
        sends[own] = sends[own] with { Bytes = 0 };
        _world.Transfer(sends, Message.PerRank(arrived, foreign));

        long before = arriving[..own].Sum();
        long kept = arriving[own];
        long after = arrived.Length - before;
        items.Resize(Math.Max(items.Length, before + kept + after));
        Copy(items, leaving[..own].Sum(), before, kept);
        Copy(arrived, 0, 0, before);
        Copy(arrived, before, before + kept, after);
        // Kernels read a little past the end of an array, and expect zeros there.
        items.Slice(before + kept + after, Math.Min(64, items.Length - before - kept - after)).Clear();
        items.Resize(before + kept + after);

        void Copy(NativeArray<T> source, long from, long to, long count) =>
            Message.Of(own, source, from, count).CopyTo(Message.Of(own, items, to, count));
    }
}

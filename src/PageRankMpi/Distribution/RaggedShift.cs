namespace PageRankMpi.Distribution;

/// <summary>Moves rows of varying length, such as link lists or labels, from one partition to another.</summary>
internal sealed class RaggedShift
{
    private readonly ICommunicator _world;
    private readonly long[] _sendCounts;
    private readonly long[] _receiveCounts;

    public RaggedShift(ICommunicator world, NativeArray<long> offsets, Partition from, Partition to)
        : this(world, offsets, from.Overlaps(world.Rank, to), to.Overlaps(world.Rank, from)) { }

    /// <summary>For rows that are in the order of the ranks that they go to.</summary>
    public RaggedShift(ICommunicator world, NativeArray<long> offsets, long[] rowsOut, long[] rowsIn)
    {
        _world = world;
        _sendCounts = new long[world.Size];
        for (long peer = 0, row = 0; peer < world.Size; row += rowsOut[peer++])
            _sendCounts[peer] = offsets[row + rowsOut[peer]] - offsets[row];
        _receiveCounts = world.SwapCounts(_sendCounts);

        using var lengths = new NativeArray<long>(offsets.Length - 1);
        for (long row = 0; row < lengths.Length; row++)
            lengths[row] = offsets[row + 1] - offsets[row];
        Offsets = new NativeArray<long>(rowsIn.Sum() + 1);
        world.Transfer(Message.PerRank(lengths, rowsOut), Message.PerRank(Offsets, rowsIn, start: 1));
        for (long row = 1; row < Offsets.Length; row++)
            Offsets[row] += Offsets[row - 1];
    }

    /// <summary>The offsets of the rows that arrive. The caller owns them.</summary>
    public NativeArray<long> Offsets { get; }

    public NativeArray<T> Move<T>(NativeArray<T> entries)
        where T : unmanaged => _world.AllToAll(entries, _sendCounts, _receiveCounts);
}

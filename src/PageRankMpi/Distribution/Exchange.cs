namespace PageRankMpi.Distribution;

internal enum ExchangeKind
{
    Auto,
    Allgather,
    Halo,
    Ring,
}

/// <summary>
/// Brings a rank the vector entries that its rows read. They lie in a buffer of <see cref="Slots"/> entries,
/// with the rank's own from <see cref="OwnStart"/> on; the matrix names its columns by slot.
/// </summary>
internal abstract class Exchange : IDisposable
{
    public abstract ExchangeKind Kind { get; }

    public abstract int Slots { get; }

    public abstract int OwnStart { get; }

    /// <summary>The payload of one exchange, counted once for each rank that receives it.</summary>
    public abstract long BytesSent { get; }

    /// <summary>The same for one <see cref="Fold"/>.</summary>
    public virtual long BytesFolded => BytesSent;

    /// <summary>The halo also compacts what a rank reads, so it wins unless it is nearly the whole vector.</summary>
    public static ExchangeKind Choose(long ghosts, int ranks, int pages) =>
        ghosts < 0.75 * (ranks - 1) * pages ? ExchangeKind.Halo : ExchangeKind.Allgather;

    public static Exchange Create(ExchangeKind kind, ICommunicator world, Partition partition, Halo halo)
    {
        if (kind == ExchangeKind.Auto)
            kind = Choose(world.Sum(halo.Ghosts), world.Size, partition.Pages);
        return kind switch
        {
            ExchangeKind.Halo => new HaloExchange(world, partition, halo),
            ExchangeKind.Ring => new RingExchange(world, partition, halo),
            _ => new AllgatherExchange(world, partition),
        };
    }

    /// <summary>The slot of an own page or a ghost.</summary>
    public abstract int SlotOf(int page);

    /// <summary>Replaces page numbers by slots.</summary>
    public abstract void Renumber(NativeArray<int> sources, Team team);

    /// <summary>Fills in the other ranks' entries of a buffer whose own entries are set.</summary>
    public abstract void Complete(Vector buffer);

    /// <summary>The reverse: adds what each rank holds in other ranks' slots to their owners' entries.</summary>
    public abstract void Fold(Vector buffer);

    public abstract void Dispose();
}

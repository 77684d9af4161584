namespace PageRankMpi.Distribution;

internal enum ExchangeKind
{
    Auto,
    Allgather,
    Halo,
    Ring,
}

/// <summary>
/// Carries out a halo's plan on local vectors, as PETSc's VecScatter does. It has buffers of its own, so each solve
/// makes one.
/// </summary>
internal abstract class Exchange(ICommunicator world, Halo halo) : IDisposable
{
    public ICommunicator World { get; } = world;

    public Halo Halo { get; } = halo;

    public abstract ExchangeKind Kind { get; }

    /// <summary>What this rank passes on in one <see cref="UpdateGhosts(Vector)"/>.</summary>
    public abstract Traffic Sent { get; }

    /// <summary>The same for one <see cref="AddToOwners"/>.</summary>
    public virtual Traffic Returned => Sent;

    /// <summary>The halo also compacts what a rank reads, so it wins unless it is nearly the whole vector.</summary>
    public static ExchangeKind Choose(long ghosts, int ranks, long pages) =>
        ghosts < 0.75 * (ranks - 1) * pages ? ExchangeKind.Halo : ExchangeKind.Allgather;

    /// <summary>Every rank calls it.</summary>
    public static Exchange Create(ExchangeKind kind, ICommunicator world, Halo halo)
    {
        if (kind == ExchangeKind.Auto && halo.Partition.IsWide)
            kind = ExchangeKind.Halo;
        if (kind == ExchangeKind.Auto)
            kind = Choose(world.Sum(halo.Ghosts.Length), world.Size, halo.Partition.Pages);
        return kind switch
        {
            ExchangeKind.Halo => new HaloExchange(world, halo, Mailboxes.For(world, halo)),
            ExchangeKind.Ring => new RingExchange(world, halo),
            _ => new AllgatherExchange(world, halo),
        };
    }

    /// <summary>Fills in the ghosts of a local vector whose own entries are set.</summary>
    public abstract void UpdateGhosts(Vector local);

    /// <summary>The same in single precision. Unless an exchange knows better, the entries travel as doubles.</summary>
    public virtual void UpdateGhosts(NativeArray<float> local)
    {
        if (World.Size == 1)
            return;
        using var wide = new Vector(Halo.Columns);
        for (int row = 0; row < Halo.Rows; row++)
            wide[row] = local[row];
        UpdateGhosts(wide);
        for (int column = Halo.Rows; column < Halo.Columns; column++)
            local[column] = (float)wide[column];
    }

    /// <summary>The reverse: adds what each rank holds for its ghosts to their owners' entries.</summary>
    public abstract void AddToOwners(Vector local);

    public abstract void Dispose();
}

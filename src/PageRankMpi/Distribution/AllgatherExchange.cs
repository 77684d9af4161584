namespace PageRankMpi.Distribution;

/// <summary>
/// Every rank receives the whole vector. A matrix whose columns are the pages' numbers reads it in place, and for any
/// other the ghosts are picked out of it.
/// </summary>
internal sealed class AllgatherExchange(ICommunicator world, Halo halo) : Exchange(world, halo)
{
    /// <summary>Kernels write whole groups of eight, and the padding of a matrix reads a zero after those.</summary>
    private const int Padding = 9;

    private readonly Ranges _blocks = halo.Partition.AsRanges();
    private Vector? _whole;

    public override ExchangeKind Kind => ExchangeKind.Allgather;

    public override long BytesSent => (long)sizeof(double) * Halo.Rows * (World.Size - 1);

    /// <summary>An entry for every page, and then padding that ends with a zero.</summary>
    public Vector Whole => _whole ??= new Vector(_blocks.Total + Padding);

    /// <summary>Where this rank's row 0 is in <see cref="Whole"/>.</summary>
    public int OwnStart => _blocks.Starts[World.Rank];

    /// <summary>Where a local column is in <see cref="Whole"/>.</summary>
    public int PlaceOf(int column) => (int)Halo.PageOf(column).Number;

    /// <summary>Completes <see cref="Whole"/>, in which every rank has set its own entries.</summary>
    public void Gather() => World.AllGather(Whole.Slice(0, _blocks.Total), _blocks);

    public override void UpdateGhosts(Vector local)
    {
        if (World.Size == 1)
            return;
        local.Slice(0, Halo.Rows).CopyTo(Whole.Slice(OwnStart, Halo.Rows));
        Gather();
        for (int column = Halo.Rows; column < Halo.Columns; column++)
            local[column] = Whole[PlaceOf(column)];
    }

    public override void AddToOwners(Vector local)
    {
        if (World.Size == 1)
            return;
        Span<double> sums = Whole.Slice(0, _blocks.Total);
        sums.Clear();
        for (int column = 0; column < Halo.Columns; column++)
            sums[PlaceOf(column)] = local[column];
        World.AllReduce(sums, Reduction.Sum);
        sums.Slice(OwnStart, Halo.Rows).CopyTo(local.Span);
    }

    public override void Dispose() => _whole?.Dispose();
}

namespace PageRankMpi.Distribution;

/// <summary>Every rank receives the whole vector, so a page's slot is its number.</summary>
internal sealed class AllgatherExchange(ICommunicator world, Partition partition) : Exchange
{
    public override ExchangeKind Kind => ExchangeKind.Allgather;

    public override int Slots => partition.Pages;

    public override int OwnStart => partition.Starts[world.Rank];

    public override long BytesSent => (long)sizeof(double) * partition.Counts[world.Rank] * (world.Size - 1);

    public override int SlotOf(int page) => page;

    public override void Renumber(NativeArray<int> sources, Team team) { }

    public override void Complete(Vector buffer) => world.AllGather(buffer.Slice(0, Slots), partition);

    public override void Fold(Vector buffer) => world.AllReduce(buffer.Slice(0, Slots), Reduction.Sum);

    public override void Dispose() { }
}

namespace PageRankMpi.Distribution;

/// <summary>An exchange whose buffer holds a rank's own entries and then only the others that it reads.</summary>
internal abstract class GhostExchange(ICommunicator world, Partition partition, Halo halo) : Exchange
{
    public override int Slots => Rows + Halo.Ghosts;

    public override int OwnStart => 0;

    protected ICommunicator World { get; } = world;

    protected Halo Halo { get; } = halo;

    protected int Rows { get; } = partition.Counts[world.Rank];

    private int First { get; } = partition.Starts[world.Rank];

    public override int SlotOf(int page) =>
        (uint)(page - First) < (uint)Rows ? page - First : Rows + Halo.PlaceOf(page);

    public override void Renumber(NativeArray<int> sources, Team team)
    {
        if (First == 0 && Halo.Ghosts == 0)
            return;
        team.Run(thread =>
        {
            int first = First;
            int rows = Rows;
            (long start, long end) = team.Share(sources.Length, thread);
            for (long link = start; link < end; link++)
            {
                ref int source = ref sources[link];
                source = (uint)(source - first) < (uint)rows ? source - first : rows + Halo.PlaceOf(source);
            }
        });
    }
}

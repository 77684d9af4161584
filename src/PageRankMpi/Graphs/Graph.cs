using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>One rank's part of a loaded graph.</summary>
internal sealed class Graph : IDisposable
{
    public Graph(Machine machine, RowBlock block, Labels labels)
    {
        (Machine, Block, Labels) = (machine, block, labels);
        Links = machine.World.Sum(block.Links);
        Halo = new Halo(machine.World, block.Partition, block.Sources);
        OutWeights = OutWeightSums.Of(machine.World, block, Halo);
    }

    public Machine Machine { get; }

    public RowBlock Block { get; }

    public Labels Labels { get; }

    public Halo Halo { get; }

    /// <summary>For each own page, its number of links out, or the sum of their weights.</summary>
    public Vector OutWeights { get; }

    public int Pages => Block.Partition.Pages;

    /// <summary>The links of all ranks.</summary>
    public long Links { get; }

    public void Dispose()
    {
        Block.Dispose();
        Labels.Dispose();
        Halo.Dispose();
        OutWeights.Dispose();
    }
}

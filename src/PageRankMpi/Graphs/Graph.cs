using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>One rank's part of a loaded graph.</summary>
internal sealed class Graph : IDisposable
{
    public Graph(Machine machine, RowBlock block, Labels labels)
    {
        Machine = machine;
        Block = block;
        Labels = labels;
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

    /// <summary>If pages have migrated, the numbers that the own ones had as read. They rise.</summary>
    public NativeArray<int>? Origins { get; init; }

    public int OriginOf(int row) => Origins?[row] ?? Block.First + row;

    /// <summary>The own row of the page that had a number as read, or a negative number.</summary>
    public int RowOfOrigin(int page) =>
        Origins?.Span.BinarySearch(page) ?? ((uint)(page - Block.First) < (uint)Block.Rows ? page - Block.First : -1);

    /// <summary>A copy of the links for a solve to use up, with numbers for labels.</summary>
    public Graph Copy(Machine machine) =>
        new(
            machine,
            new RowBlock(
                Block.Partition,
                machine.World.Rank,
                Block.Offsets.Clone(),
                Block.Sources.Clone(),
                Block.Weights?.Clone()
            ),
            new NumberedLabels(Pages, 0)
        );

    public void Dispose()
    {
        Origins?.Dispose();
        Block.Dispose();
        Labels.Dispose();
        Halo.Dispose();
        OutWeights.Dispose();
    }
}

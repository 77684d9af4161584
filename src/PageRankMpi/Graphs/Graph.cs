using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// One rank's part of a loaded graph: its pages, their names and the links to them. It can be ranked any number of
/// times, and keeps the layouts that its solves have built.
/// </summary>
internal sealed class Graph : IDisposable
{
    private OriginIndex? _byOrigin;

    /// <summary>Takes over a block as read, and its labels. Every rank calls it.</summary>
    public Graph(Machine machine, RowBlock block, Labels labels)
        : this(machine, LinkMatrix.From(machine, block), labels) { }

    /// <inheritdoc cref="Graph(Machine, RowBlock, Labels)"/>
    public Graph(Machine machine, LinkMatrix inLinks, Labels labels)
    {
        Machine = machine;
        Labels = labels.MoveTo(machine.World, inLinks.Halo.Partition);
        Links = machine.World.Sum(inLinks.Links);
        Transitions = TransitionMatrix.Of(machine.World, inLinks, machine.Team);
    }

    /// <summary>The ranks among which it is divided, and the threads that its work runs on by default.</summary>
    public Machine Machine { get; set; }

    public Labels Labels { get; }

    public TransitionMatrix Transitions { get; }

    public LinkMatrix InLinks => Transitions.Links;

    public Halo Halo => InLinks.Halo;

    public Partition Partition => Halo.Partition;

    /// <summary>This rank's pages.</summary>
    public int Rows => Halo.Rows;

    /// <summary>The pages of all ranks.</summary>
    public long Pages => Partition.Pages;

    /// <summary>The links of all ranks.</summary>
    public long Links { get; }

    /// <summary>About the memory that this rank's rows take.</summary>
    public double HeldBytes => 4.0 * InLinks.Links + 16.0 * Rows;

    /// <summary>If pages have migrated, the numbers that the own ones had as read.</summary>
    public NativeArray<PageId>? Origins { get; init; }

    /// <summary>If pages have migrated, the graph as read. Only its partition and labels remain.</summary>
    public Graph? Home { get; init; }

    public PageId OriginOf(int row) => Origins?[row] ?? Halo.First + row;

    /// <summary>The own row of the page that had a number as read, or a negative number.</summary>
    public int RowOfOrigin(PageId page)
    {
        if (Origins is not null)
            return (_byOrigin ??= new OriginIndex(Origins)).RowOf(page);
        long row = page - Halo.First;
        return row >= 0 && row < Rows ? (int)row : -1;
    }

    /// <summary>
    /// Promises that only one solve will follow. That solve may free the links as it lays them out, so that they are
    /// in memory only once. The labels remain.
    /// </summary>
    public Graph GiveAway()
    {
        InLinks.IsGivenAway = true;
        return this;
    }

    public void Dispose()
    {
        Origins?.Dispose();
        _byOrigin?.Dispose();
        Home?.Dispose();
        Transitions.Dispose();
        Labels.Dispose();
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Partitioning.Clusters;

/// <summary>
/// A level above the pages: clusters, with the weight of the links between each two, divided among the ranks. Light
/// clusters join their closest neighbours to make the next level. Every rank calls each member.
/// </summary>
internal sealed class ClusterGraph : IDisposable
{
    /// <summary>The load below which a cluster joins another grows by this factor at each level.</summary>
    private const int Growth = 4;

    /// <summary>How far a chain of clusters that join each other is followed.</summary>
    private const int Hops = 3;

    /// <summary>With fewer clusters and edges than this, messages cost more than the work, so rank 0 does it.</summary>
    private const int FewEntries = 100_000;

    private readonly Machine _machine;
    private readonly LinkMatrix _edges;
    private readonly NativeArray<long> _loads;

    private ClusterGraph(Machine machine, RowBlock edges, NativeArray<long> loads)
    {
        _machine = machine;
        _edges = LinkMatrix.From(machine, edges);
        _loads = loads;
    }

    /// <summary>Lays clusters end to end, close ones together, and returns where each own one starts.</summary>
    /// <param name="edges">Each is listed both ways, and may repeat. They are used up.</param>
    /// <param name="sizes">Light clusters join others. The levels end when even the heaviest is light.</param>
    public static NativeArray<long> LineUp(
        Machine machine,
        Partition partition,
        NativeArray<long> loads,
        LinkList edges,
        (long Light, long Heaviest) sizes
    )
    {
        ICommunicator world = machine.World;
        long entries = world.Sum(edges.Count);
        if (entries == 0 || sizes.Light > sizes.Heaviest)
        {
            edges.Dispose();
            return EndToEnd(world, loads);
        }

        if (world.Size > 1 && entries + partition.Pages < FewEntries)
            return LineUpOnRoot(machine, partition, loads, edges, sizes);
        RowBlock block = RowBlockBuilder.Build(machine, partition, [edges], Duplicates.Merge);
        using var graph = new ClusterGraph(machine, block, loads);
        using NativeArray<int> labels = graph.Labels(sizes.Light);
        using var next = new Contraction(world, graph._edges.Halo, labels, loads);
        LinkList between = graph.Between(next);
        return next.Expand(
            LineUp(machine, next.Partition, next.Loads, between, (Growth * sizes.Light, sizes.Heaviest))
        );
    }

    public void Dispose() => _edges.Dispose();

    private static NativeArray<long> LineUpOnRoot(
        Machine machine,
        Partition partition,
        NativeArray<long> loads,
        LinkList edges,
        (long Light, long Heaviest) sizes
    )
    {
        ICommunicator world = machine.World;
        using NativeArray<long> allLoads = world.GatherToRoot(loads);
        LinkList all = RowBlockBuilder.Send(world, [edges], _ => 0);
        using var alone = new SingleProcess();
        using NativeArray<long> starts = LineUp(
            machine with
            {
                World = alone,
            },
            new Partition([(int)allLoads.Length]),
            allLoads,
            all,
            sizes
        );
        return world.AllToAll(starts, Array.ConvertAll(partition.Counts, count => world.Rank == 0 ? count : 0L));
    }

    private static NativeArray<long> EndToEnd(ICommunicator world, NativeArray<long> loads)
    {
        var starts = new NativeArray<long>(loads.Length);
        long own = 0;
        for (int row = 0; row < loads.Length; own += loads[row++])
            starts[row] = own;
        long earlier = world.Concatenate<long>([own])[..world.Rank].Sum();
        foreach (ref long start in starts.Span)
            start += earlier;
        return starts;
    }

    /// <summary>Each cluster takes the label at the end of the chain of clusters that it joins.</summary>
    private NativeArray<int> Labels(long light)
    {
        Halo halo = _edges.Halo;
        using NativeArray<int> joins = Closest(light);
        NativeArray<int> labels = Ghosts.PageNumbers(halo);
        using NativeArray<int> wanted = labels.Gather(joins);

        // Of two that choose each other, the first stays.
        Ghosts.Fetch(_machine.World, halo, wanted);
        for (int row = 0; row < halo.Rows; row++)
        {
            if (wanted[joins[row]] == labels[row] && labels[row] < wanted[row])
                joins[row] = row;
        }

        for (int hop = 0; hop < Hops; hop++)
        {
            if (hop > 0)
                Ghosts.Fetch(_machine.World, halo, labels);
            using NativeArray<int> next = labels.Gather(joins);
            next.Span.CopyTo(labels.Span);
        }

        return labels;
    }

    /// <summary>For each light cluster, the column of the neighbour that pulls it most. Others stay.</summary>
    private NativeArray<int> Closest(long light)
    {
        CsrMatrix csr = _edges.Csr;
        using NativeArray<long> loads = _loads.Clone();
        Ghosts.Fetch(_machine.World, _edges.Halo, loads);
        var closest = new NativeArray<int>(csr.Rows);
        for (int row = 0; row < csr.Rows; row++)
        {
            closest[row] = row;
            double best = 0;
            for (long edge = csr.Offsets[row]; loads[row] < light && edge < csr.Offsets[row + 1]; edge++)
            {
                double pull = csr.WeightOf(edge) / Math.Sqrt(loads[csr.Columns[edge]]);
                if (pull > best)
                {
                    best = pull;
                    closest[row] = csr.Columns[edge];
                }
            }
        }

        return closest;
    }

    /// <summary>The edges of the next level. This level's are freed.</summary>
    private LinkList Between(Contraction next)
    {
        using NativeArray<int> clusters = next.ClusterOfColumn();
        using CsrMatrix csr = _edges.Csr;
        var between = new LinkList(weighted: true);
        for (int row = 0; row < csr.Rows; row++)
        {
            for (long edge = csr.Offsets[row]; edge < csr.Offsets[row + 1]; edge++)
            {
                if (clusters[csr.Columns[edge]] != clusters[row])
                    between.Add(clusters[csr.Columns[edge]], clusters[row], csr.WeightOf(edge));
            }
        }

        return between;
    }
}

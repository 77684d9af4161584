using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Partitioning.Clusters;

/// <summary>
/// The pages laid end to end, each as long as its load, so that every cluster, and every cluster of clusters, is one
/// stretch. Cutting the line evenly gives a partition, and its order numbers the pages of each part. The line is the
/// same on any number of ranks, and no rank holds more than its share of it.
/// </summary>
internal sealed class ClusterLine : IDisposable
{
    /// <summary>At the second level, clusters join others if they are lighter than this many mean pages.</summary>
    private const int LightPages = 32;

    private readonly NativeArray<long> _loads;
    private readonly long _length;

    /// <summary>Every rank calls it.</summary>
    /// <param name="rowCost">What a page weighs beside its links, in links.</param>
    public ClusterLine(Graph graph, int rowCost = 0)
    {
        ICommunicator world = graph.Machine.World;
        CsrMatrix csr = graph.InLinks.Csr;
        _loads = new NativeArray<long>(graph.Rows);
        for (int row = 0; row < graph.Rows; row++)
            _loads[row] = ContiguousCut.SweepLoad((long)csr.Row(row).Length + rowCost, rows: 1);
        _length = ContiguousCut.SweepLoad(graph.Links + rowCost * graph.Pages, graph.Pages);

        using var propagation = new LabelPropagation(world, graph.InLinks);
        using NativeArray<int> labels = propagation.Labels();
        using var clusters = new Contraction(world, graph.Halo, labels, _loads);
        using NativeArray<int> ofColumn = clusters.ClusterOfColumn();
        Starts = clusters.Expand(
            ClusterGraph.LineUp(
                graph.Machine,
                clusters.Partition,
                clusters.Loads,
                propagation.Between(ofColumn),
                (LightPages * _length / graph.Pages, _length)
            )
        );
    }

    /// <summary>Where each own page starts.</summary>
    public NativeArray<long> Starts { get; }

    /// <summary>The part of each own page: the one in which its middle lies.</summary>
    public NativeArray<int> Cut(int count)
    {
        var parts = new NativeArray<int>(Starts.Length);
        double partsPerLoad = (double)count / _length;
        for (int row = 0; row < parts.Length; row++)
            parts[row] = Math.Min(count - 1, (int)((Starts[row] + _loads[row] / 2) * partsPerLoad));
        return parts;
    }

    public void Dispose()
    {
        Starts.Dispose();
        _loads.Dispose();
    }
}

using PageRankMpi.Graphs;

namespace PageRankMpi.Partitioning.Clusters;

/// <summary>
/// Collects undirected edges, and adds up most of the repeats as they come, which spares sending and sorting them. The
/// weights are whole numbers, so the sums do not depend on which repeats are caught here.
/// </summary>
internal sealed class EdgeSums : IDisposable
{
    private const int SlotBits = 14;

    private readonly LinkList _edges = new(weighted: true);

    /// <summary>For each hash, the place of the latest edge that had it.</summary>
    private readonly NativeArray<long> _latest = new(1 << SlotBits);

    public void Add(int one, int other, double weight)
    {
        var edge = new Link(Math.Min(one, other), Math.Max(one, other));
        ulong key = ((ulong)(uint)edge.Source << 32) | (uint)edge.Target;
        ref long place = ref _latest[(long)((key * 0x9E3779B97F4A7C15) >> (64 - SlotBits))];
        if (place < _edges.Count && _edges.Links[place] == edge)
        {
            _edges.Weights![place] += weight;
            return;
        }

        place = _edges.Count;
        _edges.Add(edge.Source, edge.Target, weight);
    }

    /// <summary>Ends the adding, and lists each edge both ways. The caller owns the list.</summary>
    public LinkList BothWays()
    {
        for (long i = 0, count = _edges.Count; i < count; i++)
            _edges.Add(_edges.Links[i].Target, _edges.Links[i].Source, _edges.Weights![i]);
        return _edges;
    }

    public void Dispose() => _latest.Dispose();
}

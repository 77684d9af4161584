using PageRankMpi.Distribution;

namespace PageRankMpi.Partitioning.Clusters;

/// <summary>
/// Makes one cluster of the vertices that share a label. A label is the number of a vertex, and that vertex's rank
/// owns the cluster. Every rank calls each member.
/// </summary>
internal sealed class Contraction : IDisposable
{
    private readonly Arena _arena = new();
    private readonly ICommunicator _world;
    private readonly Halo _halo;
    private readonly Route _toOwners;

    /// <summary>For each member of the own clusters, its cluster's row.</summary>
    private readonly NativeArray<int> _memberRows;

    private readonly NativeArray<long> _memberLoads;

    public Contraction(ICommunicator world, Halo halo, NativeArray<int> labels, NativeArray<long> loads)
    {
        _world = world;
        _halo = halo;
        using var owners = new NativeArray<int>(halo.Rows);
        for (int row = 0; row < halo.Rows; row++)
            owners[row] = halo.Partition.Owner(new PageId(labels[row]));
        _toOwners = _arena.Own(new Route(world, owners));
        _memberLoads = _arena.Own(_toOwners.Send(loads));
        _memberRows = _arena.Own(_toOwners.Send(labels));

        int first = (int)halo.First.Number;
        using var used = new RankedSet(halo.Rows);
        foreach (int label in _memberRows.Span)
            used.Add(label - first);
        Loads = _arena.New<long>(used.Seal());
        for (int member = 0; member < _memberRows.Length; member++)
        {
            _memberRows[member] = used.PlaceOf(_memberRows[member] - first);
            Loads[_memberRows[member]] += _memberLoads[member];
        }

        Partition = Partition.FromCounts(world, (int)Loads.Length);
    }

    /// <summary>Which clusters each rank owns.</summary>
    public Partition Partition { get; }

    /// <summary>The load of each own cluster.</summary>
    public NativeArray<long> Loads { get; }

    /// <summary>The number of the cluster of each own vertex and each ghost.</summary>
    public NativeArray<int> ClusterOfColumn()
    {
        int first = (int)Partition.First(_world.Rank).Number;
        using var numbers = new NativeArray<int>(_memberRows.Length);
        for (int member = 0; member < numbers.Length; member++)
            numbers[member] = first + _memberRows[member];
        NativeArray<int> clusters = _toOwners.Answer(numbers);
        Ghosts.Fetch(_world, _halo, clusters);
        return clusters;
    }

    /// <summary>Where each own vertex starts on the line: a cluster's members lie end to end in its stretch.</summary>
    /// <param name="starts">Where each own cluster starts. They are used up.</param>
    public NativeArray<long> Expand(NativeArray<long> starts)
    {
        using (starts)
        {
            using var places = new NativeArray<long>(_memberRows.Length);
            for (int member = 0; member < places.Length; member++)
            {
                places[member] = starts[_memberRows[member]];
                starts[_memberRows[member]] += _memberLoads[member];
            }

            return _toOwners.Answer(places);
        }
    }

    public void Dispose() => _arena.Dispose();
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Moves the vectors of a graph whose pages have migrated to and from the order in which the pages were read. In that
/// order too, each rank holds its block of the graph's partition. Every rank calls all of it.
/// </summary>
internal sealed class OrderAsRead : IDisposable
{
    private readonly ICommunicator _world;
    private readonly PageId _first;
    private readonly long[] _sent;
    private readonly long[] _received;

    /// <summary>The pages of this rank's block as read, in the order in which their scores travel.</summary>
    private readonly NativeArray<PageId> _pages;

    private OrderAsRead(Graph graph, NativeArray<PageId> origins)
    {
        _world = graph.Machine.World;
        _first = graph.Partition.First(_world.Rank);

        // Origins rise, so those for one rank are consecutive.
        _sent = new long[_world.Size];
        foreach (PageId origin in origins.Span)
            _sent[graph.Partition.Owner(origin)]++;
        _received = _world.SwapCounts(_sent);
        _pages = _world.AllToAll(origins, _sent, _received);
    }

    /// <summary>Null if the pages are still in that order.</summary>
    public static OrderAsRead? Of(Graph graph) => graph.Origins is { } origins ? new(graph, origins) : null;

    public Vector FromRows(Vector x)
    {
        using Vector arrived = _world.AllToAll(x, _sent, _received);
        var asRead = new Vector(arrived.Length);
        for (long i = 0; i < arrived.Length; i++)
            asRead[_pages[i] - _first] = arrived[i];
        return asRead;
    }

    public void ToRows(Vector asRead, Vector x)
    {
        using var leaving = new Vector(asRead.Length);
        for (long i = 0; i < leaving.Length; i++)
            leaving[i] = asRead[_pages[i] - _first];
        _world.Transfer(Message.PerRank(leaving, _received), Message.PerRank(x, _sent));
    }

    public void Dispose() => _pages.Dispose();
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Moves the vectors of a graph whose pages have migrated to and from the order in which the pages were read. In that
/// order too, each rank holds its block of the graph's partition. Every rank calls all of it.
/// </summary>
internal sealed class OrderAsRead : IDisposable
{
    private readonly PageId _first;
    private readonly Route _route;

    /// <summary>The pages of this rank's block as read, in the order in which their scores travel.</summary>
    private readonly NativeArray<PageId> _pages;

    private OrderAsRead(Graph graph, NativeArray<PageId> origins)
    {
        _first = graph.Partition.First(graph.Machine.World.Rank);
        _route = Route.ToOwners(graph.Machine.World, graph.Partition, origins);
        _pages = _route.Send(origins);
    }

    /// <summary>Null if the pages are still in that order.</summary>
    public static OrderAsRead? Of(Graph graph) => graph.Origins is { } origins ? new(graph, origins) : null;

    public Vector FromRows(Vector x)
    {
        using Vector arrived = _route.Send(x);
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
        using Vector ofRow = _route.Answer(leaving);
        ofRow.Span.CopyTo(x.Span);
    }

    public void Dispose()
    {
        _route.Dispose();
        _pages.Dispose();
    }
}

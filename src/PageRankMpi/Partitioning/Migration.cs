using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Partitioning;

/// <summary>
/// Moves pages to the ranks chosen for them, and renumbers them so that each rank's are consecutive again.
/// </summary>
internal sealed class Migration : IDisposable
{
    private readonly Arena _arena = new();
    private readonly Graph _graph;
    private readonly Route _route;
    private readonly Partition _partition;

    /// <summary>For each new row, its place among the pages that arrive.</summary>
    private readonly NativeArray<int> _arrivals;

    private Migration(Graph graph, NativeArray<int> parts, NativeArray<long>? keys)
    {
        _graph = graph;
        _route = _arena.Own(new Route(World, parts));
        _arrivals = _arena.New<int>(_route.Arriving.Sum());
        _partition = Partition.FromCounts(World, (int)_arrivals.Length);
        for (int row = 0; row < _arrivals.Length; row++)
            _arrivals[row] = row;
        if (keys is null)
            return;
        using NativeArray<long> arrived = _route.Send(keys);
        using var sorted = new NativeArray<ulong>(arrived.Length);
        for (int i = 0; i < sorted.Length; i++)
            sorted[i] = (ulong)arrived[i];
        RadixSort.Sort(sorted, _arrivals);
    }

    private ICommunicator World => _graph.Machine.World;

    /// <summary>The graph loses its links, and becomes the <see cref="Graph.Home"/> of the result.</summary>
    /// <param name="parts">The new rank of each own page.</param>
    /// <param name="keys">What each rank sorts its new pages by, or null to keep their order.</param>
    public static Graph Apply(Graph graph, NativeArray<int> parts, NativeArray<long>? keys = null)
    {
        using var migration = new Migration(graph.GiveAway(), parts, keys);
        RowBlock block = migration.MoveLinks();
        NativeArray<PageId> origins = migration.MoveOrigins();
        Labels labels = graph.Labels is NumberedLabels numbered
            ? new MovedNumbers(numbered, origins)
            : migration.MoveNames();
        return new Graph(graph.Machine, block, labels) { Origins = origins, Home = graph };
    }

    /// <summary>
    /// The same move with no way home. The result is as if read in its new order: its rows rise, and its labels are
    /// text.
    /// </summary>
    public static Graph ForGood(Graph graph, NativeArray<int> parts, NativeArray<long> keys)
    {
        using var migration = new Migration(graph.GiveAway(), parts, keys);
        RowBlock block = migration.MoveLinks();
        graph.Machine.Team.Divide(block.Rows, (start, end) =>
        {
            for (long row = start; row < end; row++)
                block.Sort(block.Offsets[row], block.Offsets[row + 1] - block.Offsets[row]);
        });
        return new Graph(graph.Machine, block, migration.MoveNames());
    }

    /// <summary>
    /// Sends scores back to the rows that their pages were read into, and returns the graph that names those rows. So
    /// what is written does not depend on the partition. Every rank calls it.
    /// </summary>
    public static Graph SendHome(Graph graph, IEnumerable<Vector> columns)
    {
        if (graph.Home is not { } home)
            return graph;
        using var route = Route.ToOwners(graph.Machine.World, home.Partition, graph.Origins!);
        using NativeArray<PageId> pages = route.Send(graph.Origins!);
        foreach (Vector column in columns)
        {
            using Vector scores = route.Send(column);
            column.Resize(home.Rows);
            for (int i = 0; i < pages.Length; i++)
                column[pages[i] - home.Halo.First] = scores[i];
        }

        return home;
    }

    /// <summary>The rows in order of their parts, and in their own order within each.</summary>
    public static NativeArray<int> RowsByPart(NativeArray<int> parts)
    {
        var rows = new NativeArray<int>(parts.Length);
        bool sorted = true;
        for (int row = 0; row < parts.Length; row++)
        {
            rows[row] = row;
            sorted = sorted && (row == 0 || parts[row - 1] <= parts[row]);
        }
        if (sorted)
            return rows;

        using var keys = new NativeArray<ulong>(parts.Length);
        for (int row = 0; row < parts.Length; row++)
            keys[row] = (ulong)parts[row];
        RadixSort.Sort(keys, rows);
        return rows;
    }

    public void Dispose() => _arena.Dispose();

    /// <summary>The offsets of some rows of varying length, taken in an order.</summary>
    private static NativeArray<long> OffsetsInOrder(NativeArray<long> offsets, NativeArray<int> order)
    {
        var result = new NativeArray<long>(order.Length + 1);
        for (int i = 0; i < order.Length; i++)
            result[i + 1] = result[i] + offsets[order[i] + 1] - offsets[order[i]];
        return result;
    }

    /// <summary>Their entries in that order. The old ones are freed, so that at most two copies exist.</summary>
    private static NativeArray<T> InOrder<T>(NativeArray<T> entries, NativeArray<long> offsets, NativeArray<int> order)
        where T : unmanaged
    {
        const int Lead = 8;
        var result = new NativeArray<T>(entries.Length);
        long place = 0;
        for (int i = 0; i < order.Length; i++)
        {
            Prefetch.Entry(offsets, order[Math.Min(i + 2 * Lead, order.Length - 1)]);
            Prefetch.Entry(entries, offsets[order[Math.Min(i + Lead, order.Length - 1)]]);
            Span<T> row = entries.Slice(offsets[order[i]], offsets[order[i] + 1] - offsets[order[i]]);
            row.CopyTo(result.Slice(place, row.Length));
            place += row.Length;
        }

        entries.Dispose();
        return result;
    }

    private RowBlock MoveLinks()
    {
        CsrMatrix csr = _graph.InLinks.Csr;
        Renumber(csr.Columns);
        _graph.Halo.Dispose();
        RaggedShift shift = ShiftOf(csr.Offsets);
        var block = new RowBlock(
            _partition,
            World.Rank,
            OffsetsInOrder(shift.Offsets, _arrivals),
            Move(csr.Columns, csr.Offsets, shift),
            csr.Weights is null ? null : Move(csr.Weights, csr.Offsets, shift)
        );
        _graph.InLinks.ReleaseIfGivenAway();
        _graph.Transitions.Dispose();
        return block;
    }

    /// <summary>Replaces each column by the new number of its page.</summary>
    private unsafe void Renumber(NativeArray<int> columns)
    {
        int first = checked((int)_partition.First(World.Rank).Number);
        using var ofArrival = new NativeArray<int>(_arrivals.Length);
        for (int row = 0; row < _arrivals.Length; row++)
            ofArrival[_arrivals[row]] = first + row;
        using NativeArray<int> numbers = _route.Answer(ofArrival);
        Ghosts.Fetch(World, _graph.Halo, numbers);

        _graph.Machine.Team.Divide(columns.Length, (start, end) =>
        {
            int* numberOf = numbers.Pointer;
            for (int* column = columns.Pointer + start, last = columns.Pointer + end; column < last; column++)
                *column = numberOf[*column];
        });
    }

    private NativeArray<PageId> MoveOrigins()
    {
        using var origins = new NativeArray<PageId>(_graph.Rows);
        for (int row = 0; row < origins.Length; row++)
            origins[row] = _graph.OriginOf(row);
        using NativeArray<PageId> arrived = _route.Send(origins);
        return arrived.Gather(_arrivals);
    }

    private TextLabels MoveNames()
    {
        using var names = new NameList();
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        for (int row = 0; row < _graph.Rows; row++)
            names.Add(_graph.Labels.Of(row, scratch));
        _graph.Labels.Evict();
        RaggedShift shift = ShiftOf(names.Offsets);
        _graph.Labels.Evict();
        var moved = new TextLabels(
            _partition,
            new NameList(OffsetsInOrder(shift.Offsets, _arrivals), Move(names.Bytes, names.Offsets, shift))
        );
        return _graph.Labels is SpilledLabels ? SpilledLabels.From(World, _partition, moved) : moved;
    }

    private RaggedShift ShiftOf(NativeArray<long> offsets)
    {
        using NativeArray<long> leaving = OffsetsInOrder(offsets, _route.Order);
        var shift = new RaggedShift(World, leaving, _route.Leaving, _route.Arriving);
        _arena.Own(shift.Offsets);
        return shift;
    }

    /// <summary>Takes the entries of the own rows to their new ranks and rows. They are used up.</summary>
    private NativeArray<T> Move<T>(NativeArray<T> entries, NativeArray<long> offsets, RaggedShift shift)
        where T : unmanaged
    {
        NativeArray<T> arrived;
        using (NativeArray<T> leaving = InOrder(entries, offsets, _route.Order))
            arrived = shift.Move(leaving);
        return InOrder(arrived, shift.Offsets, _arrivals);
    }
}

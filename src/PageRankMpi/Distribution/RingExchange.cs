namespace PageRankMpi.Distribution;

/// <summary>
/// The ranks' blocks go round a ring, and each rank keeps from a passing block only the entries that it reads.
/// It moves as many bytes as Allgather, between neighbours only, in the memory of the halo exchange.
/// </summary>
internal sealed class RingExchange : GhostExchange
{
    private readonly Partition _partition;
    private readonly NativeArray<int> _ghostPages;
    private readonly long[] _ghostStarts;
    private Vector _held;
    private Vector _arriving;

    public RingExchange(ICommunicator world, Partition partition, Halo halo)
        : base(world, partition, halo)
    {
        _partition = partition;
        _ghostPages = halo.Pages();
        _ghostStarts = new long[world.Size + 1];
        for (int peer = 0; peer < world.Size; peer++)
            _ghostStarts[peer + 1] = _ghostStarts[peer] + halo.GhostCounts[peer];
        _held = new Vector(partition.Counts.Max());
        _arriving = new Vector(partition.Counts.Max());
    }

    public override ExchangeKind Kind => ExchangeKind.Ring;

    /// <summary>A rank passes on every block but that of the next rank.</summary>
    public override long BytesSent => sizeof(double) * ((long)_partition.Pages - _partition.Counts[Behind(-1)]);

    public override void Complete(Vector buffer)
    {
        buffer.Slice(0, Rows).CopyTo(_held.Span);
        for (int turn = 1; turn < World.Size; turn++)
        {
            int owner = Pass(turn);
            for (long ghost = _ghostStarts[owner]; ghost < _ghostStarts[owner + 1]; ghost++)
                buffer[Rows + ghost] = _held[_ghostPages[ghost] - _partition.Starts[owner]];
        }
    }

    /// <summary>Each block starts just past its owner, and collects contributions on its way round.</summary>
    public override void Fold(Vector buffer)
    {
        _held.Span.Clear();
        for (int turn = 1; turn < World.Size; turn++)
        {
            int owner = Behind(turn);
            for (long ghost = _ghostStarts[owner]; ghost < _ghostStarts[owner + 1]; ghost++)
                _held[_ghostPages[ghost] - _partition.Starts[owner]] += buffer[Rows + ghost];
            Pass(turn + 1);
        }

        for (int row = 0; row < Rows; row++)
            buffer[row] += _held[row];
    }

    public override void Dispose()
    {
        _ghostPages.Dispose();
        _held.Dispose();
        _arriving.Dispose();
    }

    private int Behind(int places) => (World.Rank - places + 2 * World.Size) % World.Size;

    /// <summary>Passes on the block held, and takes that of the rank so many places behind, which it returns.</summary>
    private int Pass(int places)
    {
        World.Transfer(
            [Message.Of(Behind(-1), _held, 0, _partition.Counts[Behind(places - 1)])],
            [Message.Of(Behind(1), _arriving, 0, _partition.Counts[Behind(places)])]
        );
        (_held, _arriving) = (_arriving, _held);
        return Behind(places);
    }
}

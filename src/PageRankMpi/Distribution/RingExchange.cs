namespace PageRankMpi.Distribution;

/// <summary>
/// The ranks' blocks go round a ring, and each rank keeps from a passing block only the entries that it reads.
/// It moves as many bytes as Allgather, between neighbours only, in the memory of the halo exchange.
/// </summary>
internal sealed class RingExchange : Exchange
{
    private readonly Partition _partition;

    /// <summary>The column of the first ghost that each rank owns.</summary>
    private readonly int[] _ghostStarts;
    private Vector _held;
    private Vector _arriving;

    public RingExchange(ICommunicator world, Halo halo)
        : base(world, halo)
    {
        _partition = halo.Partition;
        _ghostStarts = new int[world.Size + 1];
        _ghostStarts[0] = halo.Rows;
        for (int peer = 0; peer < world.Size; peer++)
            _ghostStarts[peer + 1] = _ghostStarts[peer] + (int)halo.GhostCounts[peer];
        _held = new Vector(_partition.Counts.Max());
        _arriving = new Vector(_partition.Counts.Max());

        // A rank passes on every block but that of the next rank.
        int next = Behind(-1);
        long bytes = sizeof(double) * (_partition.Pages - _partition.Counts[next]);
        Sent = Traffic.Of(world, peer => peer == next ? bytes : 0);
    }

    public override ExchangeKind Kind => ExchangeKind.Ring;

    public override Traffic Sent { get; }

    public override void UpdateGhosts(Vector local)
    {
        local.Slice(0, Halo.Rows).CopyTo(_held.Span);
        for (int turn = 1; turn < World.Size; turn++)
        {
            int owner = Pass(turn);
            for (int column = _ghostStarts[owner]; column < _ghostStarts[owner + 1]; column++)
                local[column] = _held[Halo.PageOf(column) - _partition.First(owner)];
        }
    }

    /// <summary>Each block starts just past its owner, and collects contributions on its way round.</summary>
    public override void AddToOwners(Vector local)
    {
        _held.Span.Clear();
        for (int turn = 1; turn < World.Size; turn++)
        {
            int owner = Behind(turn);
            for (int column = _ghostStarts[owner]; column < _ghostStarts[owner + 1]; column++)
                _held[Halo.PageOf(column) - _partition.First(owner)] += local[column];
            Pass(turn + 1);
        }

        for (int row = 0; row < Halo.Rows; row++)
            local[row] += _held[row];
    }

    public override void Dispose()
    {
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

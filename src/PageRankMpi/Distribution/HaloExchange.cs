namespace PageRankMpi.Distribution;

/// <summary>Every rank is sent only the entries that it reads, by a plan made once.</summary>
internal sealed class HaloExchange : GhostExchange
{
    private readonly Vector _packed;
    private readonly Message[] _packedMessages;
    private readonly Message[] _ghostMessages;

    public HaloExchange(ICommunicator world, Partition partition, Halo halo)
        : base(world, partition, halo)
    {
        _packed = new Vector(halo.SharedRows.Length);
        _packedMessages = Message.PerRank(_packed, halo.SharedCounts);
        _ghostMessages = new Message[world.Size];
    }

    public override ExchangeKind Kind => ExchangeKind.Halo;

    public override long BytesSent => sizeof(double) * _packed.Length;

    public override long BytesFolded => (long)sizeof(double) * Halo.Ghosts;

    /// <summary>
    /// Starts <see cref="Complete"/>. The communicator's <see cref="ICommunicator.End"/> finishes it.
    /// </summary>
    public void Begin(Vector buffer)
    {
        ReadOnlySpan<double> own = buffer.Slice(0, Rows);
        ReadOnlySpan<int> shared = Halo.SharedRows.Span;
        Span<double> packed = _packed.Span;
        for (int i = 0; i < shared.Length; i++)
            packed[i] = own[shared[i]];
        World.Begin(_packedMessages, GhostsOf(buffer));
    }

    public override void Complete(Vector buffer)
    {
        Begin(buffer);
        World.End();
    }

    public override void Fold(Vector buffer)
    {
        World.Transfer(GhostsOf(buffer), _packedMessages);
        for (long i = 0; i < _packed.Length; i++)
            buffer[Halo.SharedRows[i]] += _packed[i];
    }

    public override void Dispose() => _packed.Dispose();

    private Message[] GhostsOf(Vector buffer)
    {
        long start = Rows;
        for (int peer = 0; peer < World.Size; start += Halo.GhostCounts[peer++])
            _ghostMessages[peer] = Message.Of(peer, buffer, start, Halo.GhostCounts[peer]);
        return _ghostMessages;
    }
}

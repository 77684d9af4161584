namespace PageRankMpi.Distribution;

/// <summary>Every rank is sent only the entries that it reads.</summary>
internal sealed class HaloExchange : Exchange
{
    private readonly Vector _packed;
    private readonly Message[] _packedMessages;
    private readonly Message[] _ghostMessages;

    public HaloExchange(ICommunicator world, Halo halo)
        : base(world, halo)
    {
        _packed = new Vector(halo.SharedRows.Length);
        _packedMessages = Message.PerRank(_packed, halo.SharedCounts);
        _ghostMessages = new Message[world.Size];
    }

    public override ExchangeKind Kind => ExchangeKind.Halo;

    public override long BytesSent => sizeof(double) * Halo.SharedRows.Length;

    public override long BytesReturned => sizeof(double) * Halo.Ghosts.Length;

    /// <summary>Starts <see cref="UpdateGhosts"/>, which <see cref="End"/> finishes.</summary>
    public void Begin(Vector local)
    {
        ReadOnlySpan<double> own = local.Slice(0, Halo.Rows);
        ReadOnlySpan<int> shared = Halo.SharedRows.Span;
        Span<double> packed = _packed.Span;
        for (int i = 0; i < shared.Length; i++)
            packed[i] = own[shared[i]];
        World.Begin(_packedMessages, GhostsOf(local));
    }

    public void End() => World.End();

    public override void UpdateGhosts(Vector local)
    {
        Begin(local);
        End();
    }

    public override void AddToOwners(Vector local)
    {
        World.Transfer(GhostsOf(local), _packedMessages);
        for (long i = 0; i < _packed.Length; i++)
            local[Halo.SharedRows[i]] += _packed[i];
    }

    public override void Dispose() => _packed.Dispose();

    private Message[] GhostsOf(Vector local)
    {
        long start = Halo.Rows;
        for (int peer = 0; peer < World.Size; start += Halo.GhostCounts[peer++])
            _ghostMessages[peer] = Message.Of(peer, local, start, Halo.GhostCounts[peer]);
        return _ghostMessages;
    }
}

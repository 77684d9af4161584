namespace PageRankMpi.Distribution;

/// <summary>Every rank receives only the entries that it reads. They follow its own in the buffer.</summary>
internal sealed class HaloExchange : Exchange
{
    private readonly ICommunicator _world;
    private readonly Halo _halo;
    private readonly int _first;
    private readonly int _rows;
    private readonly Vector _packed;
    private readonly Message[] _packedMessages;
    private readonly Message[] _ghostMessages;

    public HaloExchange(ICommunicator world, Partition partition, Halo halo)
    {
        (_world, _halo) = (world, halo);
        (_first, _rows) = (partition.Starts[world.Rank], partition.Counts[world.Rank]);
        _packed = new Vector(halo.SharedRows.Length);
        _packedMessages = Message.PerRank(_packed, halo.SharedCounts);
        _ghostMessages = new Message[world.Size];
    }

    public override ExchangeKind Kind => ExchangeKind.Halo;

    public override int Slots => _rows + _halo.Ghosts;

    public override int OwnStart => 0;

    public override long BytesSent => sizeof(double) * _packed.Length;

    public override void Renumber(NativeArray<int> sources, Team team)
    {
        if (_first == 0 && _halo.Ghosts == 0)
            return;
        team.Run(thread =>
        {
            (int first, int rows) = (_first, _rows);
            (long start, long end) = team.Share(sources.Length, thread);
            for (long link = start; link < end; link++)
            {
                ref int source = ref sources[link];
                source = (uint)(source - first) < (uint)rows ? source - first : rows + _halo.PlaceOf(source);
            }
        });
    }

    public override void Complete(Vector buffer)
    {
        ReadOnlySpan<double> own = buffer.Slice(0, _rows);
        ReadOnlySpan<int> shared = _halo.SharedRows.Span;
        Span<double> packed = _packed.Span;
        for (int i = 0; i < shared.Length; i++)
            packed[i] = own[shared[i]];
        _world.Transfer(_packedMessages, GhostsOf(buffer));
    }

    public override void Fold(Vector buffer)
    {
        _world.Transfer(GhostsOf(buffer), _packedMessages);
        for (long i = 0; i < _packed.Length; i++)
            buffer[_halo.SharedRows[i]] += _packed[i];
    }

    public override void Dispose() => _packed.Dispose();

    private Message[] GhostsOf(Vector buffer)
    {
        long start = _rows;
        for (int peer = 0; peer < _world.Size; start += _halo.GhostCounts[peer++])
            _ghostMessages[peer] = Message.Of(peer, buffer, start, _halo.GhostCounts[peer]);
        return _ghostMessages;
    }
}

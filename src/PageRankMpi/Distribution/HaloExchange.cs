namespace PageRankMpi.Distribution;

/// <summary>
/// Every rank gets only the entries that it reads. Their owner packs them into a parcel for each reader. With
/// mailboxes, a parcel for a rank of the same host is packed straight into shared memory, and only the others are
/// messages.
/// </summary>
internal sealed unsafe class HaloExchange : Exchange
{
    private readonly Mailboxes? _mailboxes;
    private readonly Vector _packed;

    /// <summary>For each rank, where the own entries that it reads are packed.</summary>
    private readonly Message[] _parcels;

    /// <summary>The parcels that travel as messages. The others are empty here.</summary>
    private readonly Message[] _postedParcels;

    /// <summary>The same, cut to the entries at hand. A parcel has room for doubles, and floats fill half.</summary>
    private readonly Message[] _sends;

    /// <summary>For each rank, the ghosts that it owns in the vector at hand.</summary>
    private readonly Message[] _ghosts;
    private readonly Message[] _postedGhosts;
    private Traffic? _sent;
    private Traffic? _returned;

    /// <param name="mailboxes">
    /// They are taken over. They take time to make, so an exchange for one use has none.
    /// </param>
    public HaloExchange(ICommunicator world, Halo halo, Mailboxes? mailboxes = null)
        : base(world, halo)
    {
        _mailboxes = mailboxes;
        long[] posted = [.. halo.SharedCounts];
        Array.ForEach(mailboxes?.Neighbours ?? [], peer => posted[peer] = 0);
        _packed = new Vector(posted.Sum());
        _postedParcels = Message.PerRank(_packed, posted);
        _parcels = [.. _postedParcels];
        Array.ForEach(mailboxes?.OfOwnRows ?? [], box => _parcels[box.Peer] = box);
        _sends = new Message[world.Size];
        _ghosts = new Message[world.Size];
        _postedGhosts = new Message[world.Size];
    }

    public override ExchangeKind Kind => ExchangeKind.Halo;

    public override Traffic Sent => _sent ??= TrafficOf(Halo.SharedCounts);

    public override Traffic Returned => _returned ??= TrafficOf(Halo.GhostCounts);

    /// <summary>Starts <see cref="UpdateGhosts(Vector)"/>, which <see cref="End"/> finishes.</summary>
    public void Begin<T>(NativeArray<T> local)
        where T : unmanaged
    {
        FindGhosts(local);
        _mailboxes?.BeginTurn();
        Pack(local.Pointer);
        _mailboxes?.EndTurn();
        for (int peer = 0; peer < World.Size; peer++)
        {
            Message parcel = _postedParcels[peer];
            _sends[peer] = parcel with { Bytes = parcel.Bytes / sizeof(double) * sizeof(T) };
        }

        World.Begin(_sends, _postedGhosts);
    }

    public void End()
    {
        if (_mailboxes is not null)
        {
            _mailboxes.BeginTurn();
            foreach (Message box in _mailboxes.OfGhosts)
            {
                (box with { Bytes = _ghosts[box.Peer].Bytes }).CopyTo(_ghosts[box.Peer]);
            }

            _mailboxes.EndTurn();
        }

        World.End();
    }

    public override void UpdateGhosts(Vector local)
    {
        Begin(local);
        End();
    }

    public override void UpdateGhosts(NativeArray<float> local)
    {
        Begin(local);
        End();
    }

    public override void AddToOwners(Vector local)
    {
        FindGhosts(local);
        if (_mailboxes is not null)
        {
            _mailboxes.BeginTurn();
            foreach (Message box in _mailboxes.OfGhosts)
            {
                _ghosts[box.Peer].CopyTo(box);
            }

            _mailboxes.EndTurn();
        }

        World.Transfer(_postedGhosts, _postedParcels);
        _mailboxes?.BeginTurn();
        AddParcels(local.Slice(0, Halo.Rows));
        _mailboxes?.EndTurn();
    }

    public override void Dispose()
    {
        _packed.Dispose();
        _mailboxes?.Dispose();
    }

    private static Span<double> EntriesOf(Message parcel) =>
        new((void*)parcel.Address, (int)(parcel.Bytes / sizeof(double)));

    private Traffic TrafficOf(long[] counts) =>
        Traffic.Of(World, peer => sizeof(double) * counts[peer]) with
        {
            IsShared = _mailboxes is not null,
        };

    private void FindGhosts<T>(NativeArray<T> local)
        where T : unmanaged
    {
        long start = Halo.Rows;
        for (int peer = 0; peer < World.Size; start += Halo.GhostCounts[peer++])
        {
            _ghosts[peer] = Message.Of(peer, local, start, Halo.GhostCounts[peer]);
            bool posted = _mailboxes is null || !World.Hosts.AreTogether(peer, World.Rank);
            _postedGhosts[peer] = posted ? _ghosts[peer] : default;
        }
    }

    private void Pack<T>(T* own)
        where T : unmanaged
    {
        int* row = Halo.SharedRows.Pointer;
        foreach (Message parcel in _parcels)
        {
            foreach (ref T entry in new Span<T>((void*)parcel.Address, (int)(parcel.Bytes / sizeof(double))))
                entry = own[*row++];
        }
    }

    /// <summary>In the order of the ranks, so that the sums do not depend on which of them share a host.</summary>
    private void AddParcels(Span<double> own)
    {
        int* row = Halo.SharedRows.Pointer;
        foreach (Message parcel in _parcels)
        {
            foreach (double entry in EntriesOf(parcel))
            {
                own[*row++] += entry;
            }
        }
    }
}

namespace PageRankMpi.Distribution;

/// <summary>
/// Every rank gets the whole vector. A matrix whose columns are the pages' numbers reads it in place, and for any other
/// the ghosts are picked out of it. Where they can, the ranks of a host share one copy: each writes its own block
/// there, and sends it to one rank of every other host.
/// </summary>
internal sealed unsafe class AllgatherExchange : Exchange
{
    private readonly Ranges _blocks;
    private readonly SharedSegment? _shared;
    private readonly Message[] _sends = [];
    private readonly Message[] _receives = [];
    private Vector? _private;

    /// <summary>Every rank calls it.</summary>
    public AllgatherExchange(ICommunicator world, Halo halo)
        : base(world, halo)
    {
        _blocks = halo.Partition.AsRanges();
        HostMap hosts = world.Hosts;
        long blockBytes = (long)sizeof(double) * halo.Rows;
        Sent = Returned = Traffic.Of(world, _ => blockBytes) with
        {
            CopiesOnHost = hosts.RanksBeside(world.Rank).Length,
        };

        _shared = hosts.AnyShared ? world.Share(sizeof(double) * (ZeroColumn + 1L)) : null;
        if (_shared is not null)
        {
            Sent = Sent with { BytesToOtherHosts = blockBytes * (hosts.Count - 1), CopiesOnHost = 1, IsShared = true };
            IEnumerable<int> elsewhere = Enumerable
                .Range(0, world.Size)
                .Where(peer => !hosts.AreTogether(peer, world.Rank));
            _sends = [.. elsewhere.Where(peer => Receives(peer, world.Rank)).Select(peer => Block(world.Rank, peer))];
            _receives = [.. elsewhere.Where(peer => Receives(world.Rank, peer)).Select(peer => Block(peer, peer))];
        }

        // The ranks of a host take turns at receiving the blocks of the others.
        bool Receives(int rank, int owner) => hosts.RanksBeside(rank)[owner % hosts.RanksBeside(rank).Length] == rank;

        Message Block(int owner, int peer) =>
            new(peer, (nint)(Whole + _blocks.Starts[owner]), (long)sizeof(double) * _blocks.Counts[owner]);
    }

    public override ExchangeKind Kind => ExchangeKind.Allgather;

    public override Traffic Sent { get; }

    public override Traffic Returned { get; }

    /// <summary>
    /// An entry for every page and then a zero, to be read between one <see cref="Gather"/> and the next.
    /// </summary>
    public double* Whole => _shared is null ? Private.Pointer : (double*)_shared.Address;

    /// <summary>Where this rank's row 0 is in <see cref="Whole"/>.</summary>
    public int OwnStart => _blocks.Starts[World.Rank];

    /// <summary>Where the zero is, which the padding of a matrix reads.</summary>
    public int ZeroColumn => _blocks.Total;

    private Vector Private => _private ??= new Vector(ZeroColumn + 1L);

    /// <summary>Where a local column is in <see cref="Whole"/>.</summary>
    public int PlaceOf(int column) => (int)Halo.PageOf(column).Number;

    /// <summary>Fills <see cref="Whole"/> with the entries that each rank's vector begins with.</summary>
    public void Gather(Vector own)
    {
        if (_shared is not null)
        {
            // The neighbours may still be reading the last vector.
            World.HostBarrier(_shared);
        }

        own.Slice(0, Halo.Rows).CopyTo(new Span<double>(Whole + OwnStart, Halo.Rows));
        if (_shared is null)
        {
            World.AllGather(new Span<double>(Whole, _blocks.Total), _blocks);
            return;
        }

        if (World.Hosts.Count > 1)
        {
            World.Transfer(_sends, _receives);
        }

        World.HostBarrier(_shared);
    }

    public override void UpdateGhosts(Vector local)
    {
        if (World.Size == 1)
        {
            return;
        }

        Gather(local);
        double* whole = Whole;
        for (int column = Halo.Rows; column < Halo.Columns; column++)
        {
            local[column] = whole[PlaceOf(column)];
        }
    }

    /// <summary>Every rank has terms for any page, so each needs a whole vector of its own for this.</summary>
    public override void AddToOwners(Vector local)
    {
        if (World.Size == 1)
        {
            return;
        }

        Span<double> sums = Private.Slice(0, _blocks.Total);
        sums.Clear();
        for (int column = 0; column < Halo.Columns; column++)
        {
            sums[PlaceOf(column)] = local[column];
        }

        World.AllReduce(sums, Reduction.Sum);
        sums.Slice(OwnStart, Halo.Rows).CopyTo(local.Span);
    }

    public override void Dispose()
    {
        _shared?.Dispose();
        _private?.Dispose();
    }
}

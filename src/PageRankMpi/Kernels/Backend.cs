using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

/// <summary>The work that this rank has done in a solve.</summary>
internal sealed class WorkCounter
{
    public long Products { get; set; }

    /// <summary>The links gone over, in products and sweeps.</summary>
    public double Links { get; set; }

    /// <summary>Additions and multiplications, apart from the two for each link.</summary>
    public double VectorFlops { get; set; }
}

/// <summary>
/// What one solve runs on: ranks, threads, an instruction set and a way to exchange. It owns the solve's buffers, and
/// counts its work.
/// </summary>
internal sealed class Backend(Machine machine, SimdLevel simd = SimdLevel.Auto) : IDisposable
{
    private readonly Arena _arena = new();
    private readonly Arena _workArrays = new();
    private readonly Dictionary<Halo, Exchange> _exchanges = [];

    public Machine Machine { get; } = machine;

    public ICommunicator World => Machine.World;

    public Team Team => Machine.Team;

    public Simd Simd { get; } = Simd.For(simd);

    public ExchangeKind ExchangeKind { get; init; }

    public Decomposition Decomposition { get; init; }

    /// <summary>Whether the exchange is slow enough to be worth hiding behind the multiply.</summary>
    public bool Overlap { get; init; }

    public WorkCounter Work { get; } = new();

    /// <summary>Every rank calls it.</summary>
    /// <param name="preferred">The kind to take where the user has named none.</param>
    public Exchange ExchangeFor(Halo halo, ExchangeKind preferred = ExchangeKind.Auto)
    {
        ExchangeKind kind = ExchangeKind == ExchangeKind.Auto ? preferred : ExchangeKind;
        if (!_exchanges.TryGetValue(halo, out Exchange? exchange))
            _exchanges[halo] = exchange = Own(Exchange.Create(kind, World, halo));
        return exchange;
    }

    /// <summary>Frees a resource when the solve ends.</summary>
    public T Own<T>(T resource)
        where T : IDisposable? => _arena.Own(resource);

    /// <summary>A work array, which lasts until the last iteration.</summary>
    public NativeArray<T> New<T>(long length)
        where T : unmanaged => _workArrays.New<T>(length);

    /// <summary>Ends the iterating. That makes room to put the scores back in the graph's order.</summary>
    public void FreeWorkArrays() => _workArrays.Dispose();

    public void Dispose()
    {
        _arena.Dispose();
        FreeWorkArrays();
    }
}

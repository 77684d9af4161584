using PageRankMpi.Distribution;

namespace PageRankMpi.Formats;

/// <summary>
/// For formats that only rank 0 can parse: it deals what it reads to the ranks in turn, a chunk at a time,
/// and so never holds the whole graph. Two deals of equal length put matching items on the same ranks.
/// </summary>
internal sealed class Dealer<T>
    where T : unmanaged
{
    private const int ChunkItems = 1 << 16;

    private readonly ICommunicator _world;
    private readonly NativeArray<T> _kept;
    private readonly NativeArray<T> _chunk;
    private int _turn;

    private Dealer(ICommunicator world, NativeArray<T> kept, NativeArray<T> chunk)
    {
        _world = world;
        _kept = kept;
        _chunk = chunk;
    }

    /// <summary>
    /// Runs <paramref name="parse"/> on rank 0, and returns this rank's share. All ranks fail together.
    /// </summary>
    public static NativeArray<T> Deal(ICommunicator world, Action<Dealer<T>> parse)
    {
        using var chunk = new NativeArray<T>(0);
        var dealer = new Dealer<T>(world, new NativeArray<T>(0), chunk);
        try
        {
            world.Together(world.Rank == 0 ? () => dealer.Lead(parse) : dealer.Follow);
            return dealer._kept;
        }
        catch (InputException)
        {
            dealer._kept.Dispose();
            throw;
        }
    }

    public void Add(T item)
    {
        _chunk.Add(item);
        if (_chunk.Length == ChunkItems)
            Pass();
    }

    private void Pass()
    {
        MemoryWatch.Current?.Check();
        if (_turn == 0)
            _kept.AddRange(_chunk.Span);
        else if (_chunk.Length > 0)
            _world.Send(_turn, _chunk);
        _chunk.Resize(0);
        _turn = (_turn + 1) % _world.Size;
    }

    private void Lead(Action<Dealer<T>> parse)
    {
        try
        {
            parse(this);
            Pass();
        }
        catch (OutOfMemoryException) when (MemoryWatch.Current is { } watch)
        {
            throw watch.Refusal();
        }
        finally
        {
            _chunk.Resize(0);
            for (int peer = 1; peer < _world.Size; peer++)
                _world.Send(peer, _chunk);
        }
    }

    private void Follow()
    {
        for (_world.Receive(0, _chunk); _chunk.Length > 0; _world.Receive(0, _chunk))
            _kept.AddRange(_chunk.Span);
    }
}

namespace PageRankMpi.Runtime;

/// <summary>
/// Lets a library's caller follow the reading of a graph, and stop it. It applies until it is disposed of, on the
/// thread that made it and on those that work for that thread.
/// </summary>
internal sealed class ReadObserver : IDisposable
{
    private static readonly AsyncLocal<ReadObserver?> Active = new();

    private readonly ReadObserver? _outer = Active.Value;
    private readonly Lock _gate = new();
    private readonly IProgress<long>? _progress;
    private readonly CancellationToken _cancellation;
    private long _bytes;

    public ReadObserver(IProgress<long>? progress, CancellationToken cancellation)
    {
        _progress = progress;
        _cancellation = cancellation;
        Active.Value = this;
    }

    public static ReadObserver? Current => Active.Value;

    /// <summary>Reports some more bytes of a file. The reports never overlap, and they rise.</summary>
    public void Count(long bytes)
    {
        lock (_gate)
        {
            _bytes += bytes;
            _progress?.Report(_bytes);
        }
    }

    /// <summary>Stops as bad input does, since a reader is ready for that and then leaves no rank waiting.</summary>
    public void Check()
    {
        if (_cancellation.IsCancellationRequested)
            throw new InputException("the reading was cancelled");
    }

    public void Dispose() => Active.Value = _outer;
}

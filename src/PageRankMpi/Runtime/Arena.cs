namespace PageRankMpi.Runtime;

/// <summary>Owns native arrays and other resources that share one lifetime.</summary>
internal sealed class Arena : IDisposable
{
    private readonly Stack<IDisposable> _owned = [];

    public NativeArray<T> New<T>(long length)
        where T : unmanaged => Own(new NativeArray<T>(length));

    public T Own<T>(T resource)
        where T : IDisposable?
    {
        if (resource is not null)
            _owned.Push(resource);
        return resource;
    }

    public void Dispose()
    {
        while (_owned.TryPop(out IDisposable? resource))
            resource.Dispose();
    }
}

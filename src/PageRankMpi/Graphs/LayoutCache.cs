namespace PageRankMpi.Graphs;

/// <summary>
/// What has been derived from a matrix for speed. A layout is built when a solve first asks for it, is never changed
/// afterwards, and lives as long as the matrix. Its key names all that it depends on, which never includes α or v.
/// </summary>
internal sealed class LayoutCache : IDisposable
{
    private readonly Lock _gate = new();
    private readonly Dictionary<object, object> _layouts = [];
    private readonly Arena _arena = new();

    /// <summary>The layouts built so far, with those of the matrices among them.</summary>
    public int Count => _layouts.Count + _layouts.Values.OfType<IHasLayouts>().Sum(owner => owner.Layouts.Count);

    /// <summary>The layout for a key. If building it is collective, so is this.</summary>
    public T Get<T>(object key, Func<T> build)
        where T : notnull
    {
        lock (_gate)
        {
            if (_layouts.TryGetValue((typeof(T), key), out object? known))
                return (T)known;
            T built = AllocationScope.HandTo(_arena, build);
            _layouts.Add((typeof(T), key), built);
            _arena.Own(built as IDisposable);
            return built;
        }
    }

    public void Dispose()
    {
        _arena.Dispose();
        _layouts.Clear();
    }
}

/// <summary>A layout that has layouts of its own.</summary>
internal interface IHasLayouts
{
    LayoutCache Layouts { get; }
}

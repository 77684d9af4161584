namespace PageRankMpi.Runtime;

/// <summary>
/// Frees, when it ends, every native array that was made within it and is still there, on any thread that it started.
/// A command can leave those to its exit, but a library call that fails or is cancelled must not leak them into its
/// host.
/// </summary>
internal sealed class AllocationScope : IDisposable
{
    private static readonly AsyncLocal<AllocationScope?> Current = new();
    private readonly List<IDisposable> _arrays = [];
    private readonly AllocationScope? _outer = Current.Value;

    public AllocationScope() => Current.Value = this;

    public static void Note(IDisposable array)
    {
        if (Current.Value is not { } scope)
            return;
        lock (scope._arrays)
            scope._arrays.Add(array);
    }

    /// <summary>
    /// Builds something that outlives the scope. If that succeeds, the arrays made meanwhile pass to another owner.
    /// </summary>
    public static T HandTo<T>(Arena owner, Func<T> build)
    {
        if (Current.Value is not { } scope)
            return build();
        int earlier = scope._arrays.Count;
        T built = build();
        scope.Release(earlier, owner);
        return built;
    }

    public void Dispose()
    {
        Current.Value = _outer;
        using var remains = new Arena();
        Release(0, remains);
    }

    private void Release(int first, Arena owner)
    {
        lock (_arrays)
        {
            foreach (IDisposable array in _arrays[first..])
                owner.Own(array);
            _arrays.RemoveRange(first, _arrays.Count - first);
        }
    }
}

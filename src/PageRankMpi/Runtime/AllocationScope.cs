using System.Collections.Concurrent;

namespace PageRankMpi.Runtime;

/// <summary>
/// Frees, when it ends, every native array that was made within it and is still there, on any thread that it started.
/// A command can leave those to its exit, but a library call that fails or is cancelled must not leak them into its
/// host.
/// </summary>
internal sealed class AllocationScope : IDisposable
{
    private static readonly AsyncLocal<AllocationScope?> Current = new();
    private readonly ConcurrentBag<IDisposable> _arrays = [];
    private readonly AllocationScope? _outer = Current.Value;

    public AllocationScope() => Current.Value = this;

    public static void Note(IDisposable array) => Current.Value?._arrays.Add(array);

    public void Dispose()
    {
        Current.Value = _outer;
        while (_arrays.TryTake(out IDisposable? array))
            array.Dispose();
    }
}

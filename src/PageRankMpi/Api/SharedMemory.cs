using System.Runtime.InteropServices;

namespace PageRankMpi;

/// <summary>
/// Native memory that several threads may be using. It is freed once it has been disposed of and the last of them has
/// finished, or else when it is collected.
/// </summary>
internal sealed class SharedMemory(IDisposable memory) : SafeHandle(invalidHandleValue: 0, ownsHandle: true)
{
    private volatile bool _disposed;

    public override bool IsInvalid => false;

    /// <summary>Keeps the memory while some work runs.</summary>
    public T Use<T>(object owner, Func<T> work)
    {
        ObjectDisposedException.ThrowIf(_disposed, owner);
        bool held = false;
        try
        {
            DangerousAddRef(ref held);
            return work();
        }
        finally
        {
            if (held)
                DangerousRelease();
        }
    }

    protected override void Dispose(bool disposing)
    {
        _disposed = true;
        base.Dispose(disposing);
    }

    protected override bool ReleaseHandle()
    {
        memory.Dispose();
        return true;
    }
}

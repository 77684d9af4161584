using System.Runtime.CompilerServices;

namespace PageRankMpi.Runtime;

/// <summary>
/// A zeroed, aligned array outside the garbage-collected heap, with a 64-bit length.
/// At least 64 bytes of slack follow the last element, so kernels work in whole SIMD groups and have no tail loop.
/// </summary>
internal sealed unsafe class NativeArray<T> : IDisposable
    where T : unmanaged
{
    private const int Slack = 64;
    private long _bytes;

    public NativeArray(long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        _bytes = checked(length * sizeof(T) + Slack);
        Pointer = (T*)MemoryPages.Allocate(_bytes);
        AllocationScope.Note(this);
        Length = length;
    }

    public NativeArray(ReadOnlySpan<T> values)
        : this(values.Length) => values.CopyTo(Span);

    public long Length { get; private set; }

    public T* Pointer { get; private set; }

    public Span<T> Span => new(Pointer, checked((int)Length));

    public ref T this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if ((ulong)index >= (ulong)Length)
                ThrowOutOfRange();
            return ref Pointer[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Slice(long start, long count)
    {
        if ((ulong)count > int.MaxValue || start < 0 || start + count > Length)
            ThrowOutOfRange();
        return new Span<T>(Pointer + start, (int)count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T value)
    {
        if ((Length + 1) * sizeof(T) + Slack > _bytes)
            Reserve(Length + 1);
        Pointer[Length++] = value;
    }

    public void AddRange(ReadOnlySpan<T> values)
    {
        Resize(Length + values.Length);
        values.CopyTo(Slice(Length - values.Length, values.Length));
    }

    /// <summary>Changes the length. Earlier spans become invalid, and shrinking clears nothing.</summary>
    public void Resize(long length)
    {
        if (length * sizeof(T) + Slack > _bytes)
            Reserve(length);
        Length = length;
    }

    public void CopyFrom(NativeArray<T> source) =>
        Buffer.MemoryCopy(source.Pointer, Pointer, Length * sizeof(T), source.Length * sizeof(T));

    /// <summary>A new array of the elements at some places.</summary>
    public NativeArray<T> Gather(NativeArray<int> places)
    {
        var gathered = new NativeArray<T>(places.Length);
        for (long i = 0; i < places.Length; i++)
            gathered[i] = this[places[i]];
        return gathered;
    }

    /// <summary>The reverse of <see cref="Gather"/>: writes the elements to some places of another array.</summary>
    public void Scatter(NativeArray<int> places, NativeArray<T> target)
    {
        for (long i = 0; i < places.Length; i++)
            target[places[i]] = this[i];
    }

    public NativeArray<T> Clone()
    {
        var copy = new NativeArray<T>(Length);
        copy.CopyFrom(this);
        return copy;
    }

    /// <summary>Returns the memory of the first elements to the system, while an array is being copied away.</summary>
    public void DiscardBefore(long index) => MemoryPages.Discard(Pointer, _bytes, index * sizeof(T));

    public void Dispose()
    {
        if (Pointer != null)
            MemoryPages.Free(Pointer, _bytes);
        Pointer = null;
        Length = _bytes = 0;
    }

    private void Reserve(long length)
    {
        ObjectDisposedException.ThrowIf(Pointer == null, this);
        long bytes = Math.Max(checked(length * sizeof(T) + Slack), _bytes + _bytes / 2);
        Pointer = (T*)MemoryPages.Grow(Pointer, _bytes, bytes);
        _bytes = bytes;
    }

    private static void ThrowOutOfRange() =>
        throw new InvalidOperationException("An index is outside its native array.");
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace PageRankMpi.Runtime;

/// <summary>Asks for a cache line before it is needed. Any address will do: a bad one is ignored.</summary>
internal static unsafe class Prefetch
{
    /// <summary>How many entries ahead a loop over scattered indices looks.</summary>
    public const int Lead = 48;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Near(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    /// <summary>Into the second-level cache, which can have more misses outstanding than the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Far(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(address);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Entry<T>(NativeArray<T> array, long index)
        where T : unmanaged => Near(array.Pointer + index);
}

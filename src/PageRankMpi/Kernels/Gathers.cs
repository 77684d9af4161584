using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PageRankMpi.Kernels;

/// <summary>
/// Scattered loads into a register. The gather instruction is not used: it is microcoded on AMD, and on Intel
/// under the Downfall mitigation, where plain loads beat it. Two indices come in with each 64-bit load.
/// </summary>
internal static unsafe class Gathers
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Two(double* from, int* at)
    {
        ulong pair = *(ulong*)at;
        return Sse2.IsSupported
            ? Sse2.LoadHigh(Sse2.LoadScalarVector128(from + (uint)pair), from + (pair >> 32))
            : Vector128.Create(from[(uint)pair], from[pair >> 32]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Four(double* from, int* at) => Vector256.Create(Two(from, at), Two(from, at + 2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Four(float* from, int* at)
    {
        ulong low = *(ulong*)at;
        ulong high = *(ulong*)(at + 2);
        return Vector128.Create(from[(uint)low], from[low >> 32], from[(uint)high], from[high >> 32]);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>Updates the rows of one window. A thread must take its live windows in order.</summary>
internal unsafe delegate void WindowSweep(int thread, int window, float* z, in SweepOperands operands);

/// <summary>
/// The operands of zᵢ ← gainᵢ·(constantᵢ + α·(Σ z[column] − selfᵢ·zᵢ)), from a window's first row on.
/// </summary>
internal unsafe struct SweepOperands
{
    /// <summary>Adding and subtracting this rounds tiny values to 0, for arithmetic on denormals is slow.</summary>
    public const float Flush = 1e-15f;

    public float Alpha;
    public float* Values;
    public float* Gains;
    public float* Constants;
    public float* SelfLinks;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Update(nint row, float sum)
    {
        float y = Constants[row] + Alpha * (sum - SelfLinks[row] * Values[row]);
        Values[row] = y * Gains[row] + Flush - Flush;
    }

    /// <summary>Eight rows at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Update(nint row, Vector256<float> sums)
    {
        Vector256<float> flush = Vector256.Create(Flush);
        Vector256<float> self = Vector256.Load(SelfLinks + row) * Vector256.Load(Values + row);
        Vector256<float> y = Vector256.Load(Constants + row) + Alpha * (sums - self);
        (y * Vector256.Load(Gains + row) + flush - flush).Store(Values + row);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>How sweeps are accelerated.</summary>
/// <param name="Depth">How many steps an extrapolation combines.</param>
/// <param name="Period">How many sweeps lie between two extrapolations.</param>
internal readonly record struct Acceleration(int Depth, int Period)
{
    /// <summary>The dot products that an extrapolation needs.</summary>
    public int Products => (Depth + 1) * (Depth + 2) / 2;

    /// <summary>The earlier extrapolations that those steps may include.</summary>
    public int Jumps => (Depth + Period - 1) / Period;

    /// <summary>How many steps are combined after sweep k, counted from 0. After most sweeps, none are.</summary>
    public int StepsAfter(int k) => k % Period == 0 ? Math.Min(k, Depth) : 0;
}

/// <summary>
/// What periodic Anderson acceleration remembers: fₖ, the change that sweep k made, and the jumps that were added
/// between sweeps. Most sweeps only write their change, so it costs far less memory traffic than extrapolating after
/// each, and converges about as fast.
/// </summary>
internal sealed unsafe class AndersonHistory(int rows, Acceleration acceleration) : IDisposable
{
    /// <summary>The rows whose differences are held at once, few enough for the first-level cache.</summary>
    private const int Tile = 512;

    /// <summary>Differences are scaled to about this L1 norm. Rounding them at 1 then keeps squares normal.</summary>
    private const double Norm = 1e9;

    private readonly int _changes = acceleration.Depth + 1;
    private readonly long _stride = StrideOf(rows);
    private readonly NativeArray<float> _memory = new((acceleration.Depth + 1 + acceleration.Jumps) * StrideOf(rows));

    public float* Change(int k) => _memory.Pointer + k % _changes * _stride;

    /// <summary>
    /// Adds a window's share to the lower triangle, row by row, of the Gram matrix of fₖ, fₖ − fₖ₋₁, fₖ₋₁ − fₖ₋₂ and so
    /// on. The differences are taken first, because near convergence the changes themselves are almost parallel.
    /// </summary>
    /// <param name="size">About the L1 norm of fₖ. It must be the same for all windows.</param>
    [SkipLocalsInit]
    public void AddProducts(int k, int first, int count, double size, Span<double> products)
    {
        int steps = acceleration.StepsAfter(k);
        float* tiles = stackalloc float[(steps + 1) * Tile];
        Vector256<float> scale = Vector256.Create((float)(Norm / size));
        for (int start = first; start < first + count; start += Tile)
        {
            int length = Math.Min(Tile, first + count - start);
            for (int j = 0; j <= steps; j++)
            {
                float* newer = Change(k - Math.Max(0, j - 1)) + start;
                Difference(newer, j == 0 ? null : Change(k - j) + start, scale, tiles + j * Tile, length);
            }

            for (int i = 0, at = 0; i <= steps; i++)
            {
                for (int j = 0; j <= i; j++)
                    products[at++] += Dot(tiles + i * Tile, tiles + j * Tile, length);
            }
        }
    }

    /// <summary>
    /// After sweep k, makes a window of the jump Σ factors[j]·stepⱼ, and returns it. Step j leads from the result of
    /// sweep k − j − 1 to that of sweep k − j.
    /// </summary>
    public float* Jump(int k, int first, int count, ReadOnlySpan<double> factors)
    {
        float** terms = stackalloc float*[2 * factors.Length];
        float* weights = stackalloc float[2 * factors.Length];
        int used = 0;
        for (int j = 0; j < factors.Length; j++)
        {
            terms[used] = Change(k - j) + first;
            weights[used++] = (float)factors[j];
            if (acceleration.StepsAfter(k - j - 1) == 0)
                continue;
            terms[used] = JumpAfter(k - j - 1) + first;
            weights[used++] = (float)factors[j];
        }

        float* jump = JumpAfter(k) + first;
        for (nint i = 0; i < count; i += 8)
        {
            Vector256<float> sum = default;
            for (nint term = 0; term < used; term++)
                sum += Vector256.Create(weights[term]) * Vector256.Load(terms[term] + i);
            sum.Store(jump + i);
        }

        return jump;
    }

    public void Dispose() => _memory.Dispose();

    /// <summary>An odd number of cache lines, so that the vectors do not fight over cache sets.</summary>
    private static long StrideOf(int rows) => (((rows + 15L) / 16) | 1) * 16;

    private static void Difference(float* newer, float* older, Vector256<float> scale, float* result, int length)
    {
        for (nint i = 0; i < length; i += 8)
        {
            Vector256<float> difference =
                Vector256.Load(newer + i) - (older == null ? default : Vector256.Load(older + i));
            (difference * scale + Vector256<float>.One - Vector256<float>.One).Store(result + i);
        }
    }

    private static float Dot(float* left, float* right, int length)
    {
        Vector256<float> a = default;
        Vector256<float> b = default;
        Vector256<float> c = default;
        Vector256<float> d = default;
        nint i = 0;
        for (; i + 32 <= length; i += 32)
        {
            a += Vector256.Load(left + i) * Vector256.Load(right + i);
            b += Vector256.Load(left + i + 8) * Vector256.Load(right + i + 8);
            c += Vector256.Load(left + i + 16) * Vector256.Load(right + i + 16);
            d += Vector256.Load(left + i + 24) * Vector256.Load(right + i + 24);
        }

        for (; i < length; i += 8)
            a += Vector256.Load(left + i) * Vector256.Load(right + i);
        return Vector256.Sum(a + b + (c + d));
    }

    private float* JumpAfter(int k) =>
        _memory.Pointer + (_changes + k / acceleration.Period % acceleration.Jumps) * _stride;
}

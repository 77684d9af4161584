using System.Runtime.Intrinsics;

namespace PageRankMpi.Kernels;

internal enum SimdLevel
{
    Auto,
    Avx512,
    Avx2,
    Portable,
}

/// <summary>The operands of a Power step on one window: x ← A·sums + U·u + V·v, and z ← x·scale.</summary>
internal unsafe struct StepOperands
{
    public double A;
    public double U;
    public double V;
    public double* Sums;
    public double* X;
    public double* Scale;
    public double* Leak;
    public double* Z;
    public double* Dangling;
    public double* Teleport;
}

/// <summary>
/// The inner loops, each over one window of at most <see cref="Window"/> rows that it takes in whole groups of
/// eight. This is the one place where the instruction set is chosen. One that the CPU lacks runs emulated.
/// </summary>
internal abstract unsafe class Simd
{
    public const int Window = 2048;

    public abstract SimdLevel Level { get; }

    public static Simd For(SimdLevel level) =>
        level switch
        {
            SimdLevel.Avx512 => new Simd<Lanes512>(level),
            SimdLevel.Avx2 => new Simd<Lanes256>(level),
            SimdLevel.Portable => new Simd<Lanes128>(level),
            _ when Vector512.IsHardwareAccelerated => For(SimdLevel.Avx512),
            _ when Vector256.IsHardwareAccelerated => For(SimdLevel.Avx2),
            _ => For(SimdLevel.Portable),
        };

    public static int Windows(int rows) => (int)((rows + (long)Window - 1) / Window);

    /// <summary>How many of some rows fall in a window.</summary>
    public static int RowsOf(int window, int rows) => Math.Min(Window, rows - window * Window);

    /// <summary>Sums slices of eight interleaved rows, all of one length. The weights may be null.</summary>
    public abstract void SumSlices(double* z, int* columns, double* weights, int slices, int length, double* sums);

    /// <summary>Sums rows that lie one after another, each a number of groups of eight links long.</summary>
    public abstract void SumLongRows(double* z, int* columns, double* weights, int* groups, int rows, double* sums);

    /// <summary>Returns the L1 norm of the change in x, and the mass of the new x that leaks.</summary>
    public abstract (double Change, double Leaked) Step(in StepOperands operands, int rows);

    /// <summary>
    /// z ← x·scale. Returns the mass of x that leaks: where <paramref name="leak"/> is null, all of it at a scale of 0.
    /// </summary>
    public abstract double Scale(double* x, double* scale, double* leak, double* z, int rows);

    /// <summary>y ← Σ factors[k]·terms[k], where y may be one of the terms.</summary>
    public abstract void Combine(double* y, double** terms, double* factors, int count, int rows);

    public abstract double Dot(double* left, double* right, int rows);

    /// <summary>Σx, Σ|x| and Σx².</summary>
    public abstract (double Sum, double L1, double Squares) Norms(double* x, int rows);

    /// <summary>
    /// After a sweep: step += change, then f ← change·degree and change ← f. Returns Σ|f| and Σ z·degree.
    /// </summary>
    public abstract (double Moved, double Mass) Record(
        double* change,
        double* z,
        float* degree,
        float* f,
        float* step,
        int rows
    );

    public abstract double Dot(double* left, float* right, int rows);

    /// <summary>next ← Σ factors[k]·steps[k] and z += next, where next may be one of the steps.</summary>
    public abstract void Extrapolate(double* z, float** steps, double* factors, int count, float* next, int rows);

    /// <summary>result ← factor·(left − right), in single precision.</summary>
    public abstract void Difference(double* left, double* right, double factor, float* result, int rows);

    /// <summary>y ← left·right, entry by entry.</summary>
    public abstract void Times(double* y, double* left, double* right, int rows);

    /// <summary>x ← max(x, 0).</summary>
    public abstract void Clip(double* x, int rows);
}

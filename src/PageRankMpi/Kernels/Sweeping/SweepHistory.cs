namespace PageRankMpi.Kernels.Sweeping;

/// <summary>
/// Sweeps a block and remembers the last few sweeps, for Anderson acceleration: fₖ, what sweep k changed, and
/// the step from the result of sweep k − 1 to that of sweep k. Both are differences, so single precision
/// serves however far the solve has come, and halves their memory traffic.
/// </summary>
/// <param name="depth">How many steps are kept. With 0 the sweeps are only measured.</param>
internal sealed unsafe class SweepHistory(SweepBlock block, Simd simd, int capacity, int depth) : IDisposable
{
    /// <summary>
    /// Where the totals of a sweep are: ‖f‖₁, Σy, then the products of f with itself and its forerunners.
    /// </summary>
    public const int Moved = 0;
    public const int Mass = 1;
    public const int Products = 2;

    private readonly NativeArray<float> _memory = new(
        depth == 0 ? 2 * Simd.Window : (2L * depth + 1) * Stride(capacity)
    );
    private readonly Vector _change = new(Simd.Window);

    public double[] Totals { get; } = new double[Products + depth + 1];

    /// <summary>Runs sweep k of the block, counting from the last restart.</summary>
    public void Sweep(int k)
    {
        Array.Clear(Totals);
        for (int first = 0; first < block.Rows; first += Simd.Window)
        {
            int rows = Math.Min(Simd.Window, block.Rows - first);
            int at = depth == 0 ? 0 : first;
            if (depth > 0 && block.Rows >= FarReads.WorthFrom)
                FetchChanges(k, first, rows);
            block.Sweep(first, rows, _change.Pointer);
            (double moved, double mass) = simd.Record(
                _change.Pointer,
                block.Values + first,
                block.Degrees + first,
                Change(k) + at,
                Step(k) + at,
                rows
            );
            Totals[Moved] += moved;
            Totals[Mass] += mass;
            for (int back = 0; depth > 0 && back <= Math.Min(k, depth); back++)
            {
                Totals[Products + back] +=
                    back == 0
                        ? simd.Dot(_change.Pointer, _change.Pointer, rows)
                        : simd.Dot(_change.Pointer, Change(k - back) + at, rows);
            }
        }
    }

    /// <summary>After sweep k, adds a combination of the steps, newest first.</summary>
    public void Extrapolate(int k, ReadOnlySpan<double> factors)
    {
        if (depth == 0)
            return;
        float** steps = stackalloc float*[depth];
        for (int back = 0; back < factors.Length; back++)
            steps[back] = Step(k - back);
        fixed (double* first = factors)
            simd.Extrapolate(block.Values, steps, first, factors.Length, Step(k + 1), block.Rows);
    }

    public void Dispose()
    {
        _memory.Dispose();
        _change.Dispose();
    }

    /// <summary>
    /// Whole cache lines, and an odd number of them so that the vectors do not fight over cache sets.
    /// </summary>
    private static long Stride(int rows) => ((rows + 15L) / 16 | 1) * 16;

    /// <summary>A window of the history arrives while its rows are swept.</summary>
    private void FetchChanges(int k, int first, int rows)
    {
        for (int back = 0; back <= Math.Min(k, depth); back++)
        {
            float* change = Change(k - back) + first;
            for (int i = 0; i < rows; i += 16)
                Prefetch.Far(change + i);
        }
    }

    private float* Change(int k) => _memory.Pointer + k % (depth + 1) * Stride(block.Rows);

    private float* Step(int k) =>
        _memory.Pointer + (depth == 0 ? Simd.Window : (depth + 1 + k % depth) * Stride(block.Rows));
}

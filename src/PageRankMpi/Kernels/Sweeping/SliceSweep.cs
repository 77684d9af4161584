using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PageRankMpi.Kernels.Products;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>
/// A Gauss-Seidel sweep over a window of slices, in single precision. The eight rows of a slice are updated together.
/// Its time goes into scattered loads, so registers wider than 128 bits gain nothing, and one loop serves x86 and Arm.
/// </summary>
internal static unsafe class SliceSweep
{
    private interface IEntries
    {
        /// <summary>Four entries of the matrix, each times its entry of z.</summary>
        static abstract Vector128<float> Terms(float* z, int* columns, double* weights);
    }

    public static void Run(in SliceWindow window, float* z, in SweepOperands operands)
    {
        if (window.Weights == null)
            Run<Unweighted>(window, z, operands);
        else
            Run<Weighted>(window, z, operands);
    }

    private static void Run<T>(in SliceWindow window, float* z, in SweepOperands operands)
        where T : struct, IEntries
    {
        long at = LongRows<T>(window, z, operands);
        int row = window.LongRows;
        for (int length = SlicePlan.Depth; length >= 0; length--)
        {
            int end = row + 8 * window.Slices[length];
            int whole = Math.Min(end, window.Rows & -8);
            if (row < whole)
            {
                Slices<T>(z, window.Columns + at, window.Weights + at, 8 * length, operands, row, whole);
                at += (long)length * (whole - row);
                row = whole;
            }

            for (; row < Math.Min(end, window.Rows); row++)
                operands.Update(row, LaneSum(window, z, at + row % 8, length));
        }
    }

    /// <summary>Returns the entries that they take.</summary>
    private static long LongRows<T>(in SliceWindow window, float* z, in SweepOperands operands)
        where T : struct, IEntries
    {
        int* columns = window.Columns;
        double* weights = window.Weights;
        for (int row = 0; row < Math.Min(window.LongRows, window.Rows); row++)
        {
            if (BitmapRow.IsAt(columns))
            {
                operands.Update(row, new BitmapRow(columns).Sum(z));
                columns += 8L * window.Groups[row];
                continue;
            }

            // A float would lose the last links of a very long row, so runs of them are added up in a double.
            double sum = 0;
            for (int* end = columns + 8L * window.Groups[row]; columns < end; )
            {
                int* stop = end - columns > 8 * SlicePlan.Depth ? columns + 8 * SlicePlan.Depth : end;
                Vector128<float> low = default;
                Vector128<float> high = default;
                for (; columns < stop; columns += 8, weights += 8)
                {
                    Prefetch.Near(columns + 512);
                    low += T.Terms(z, columns, weights);
                    high += T.Terms(z, columns + 4, weights + 4);
                }

                sum += Vector128.Sum(low + high);
            }

            operands.Update(row, (float)sum);
        }

        return columns - window.Columns;
    }

    /// <param name="step">The entries of each slice.</param>
    [MethodImpl(NoInlining)]
    private static void Slices<T>(
        float* z,
        int* columns,
        double* weights,
        nint step,
        in SweepOperands operands,
        nint row,
        nint end
    )
        where T : struct, IEntries
    {
        for (; row < end; row += 8)
        {
            Vector128<float> low = default;
            Vector128<float> high = default;
            for (int* stop = columns + step; columns < stop; columns += 8, weights += 8)
            {
                Prefetch.Near(columns + 512);
                low += T.Terms(z, columns, weights);
                high += T.Terms(z, columns + 4, weights + 4);
            }

            operands.Update(row, Vector256.Create(low, high));
        }
    }

    /// <summary>One row of the last slice, where that has fewer than eight.</summary>
    private static float LaneSum(in SliceWindow window, float* z, long first, int length)
    {
        float sum = 0;
        for (long entry = first; entry < first + 8 * length; entry += 8)
            sum += z[(uint)window.Columns[entry]] * (window.Weights == null ? 1 : (float)window.Weights[entry]);
        return sum;
    }

    private readonly struct Unweighted : IEntries
    {
        [MethodImpl(AggressiveInlining)]
        public static Vector128<float> Terms(float* z, int* columns, double* weights) => Gathers.Four(z, columns);
    }

    private readonly struct Weighted : IEntries
    {
        [MethodImpl(AggressiveInlining)]
        public static Vector128<float> Terms(float* z, int* columns, double* weights) =>
            Gathers.Four(z, columns) * Vector128.Narrow(Vector128.Load(weights), Vector128.Load(weights + 2));
    }
}

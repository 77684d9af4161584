using System.Runtime.CompilerServices;
using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Kernels;

/// <summary>
/// The loops of <see cref="Simd"/>, compiled once for each kind of lanes. The sums that enter a Power step are
/// never more than <see cref="SlicedMatrix.Depth"/> additions deep; the certificate's allowance for rounding relies on
/// it.
/// </summary>
internal sealed unsafe class Simd<T>(SimdLevel level) : Simd
    where T : struct, ILanes<T>
{
    private const int Stretch = 8 * SlicedMatrix.Depth / 2;

    public override SimdLevel Level => level;

    public override void SumSlices(double* z, int* columns, double* weights, int slices, int length, double* sums)
    {
        double* last = sums + 8 * slices;
        nint step = 8 * length;
        for (; weights == null && sums < last; sums += 8)
        {
            T sum = Next(z, columns);
            int* end = columns + step;
            for (columns += 8; columns < end; columns += 8)
                sum += Next(z, columns);
            sum.Store(sums);
        }

        for (; sums < last; sums += 8, columns += step, weights += step)
            WeightedSum(z, columns, weights, step).Store(sums);
    }

    public override void SumLongRows(double* z, int* columns, double* weights, int* groups, int rows, double* sums)
    {
        for (int row = 0; row < rows; row++)
        {
            nint links = 8 * (nint)groups[row];
            if (BitmapRow.IsAt(columns))
            {
                sums[row] = new BitmapRow(columns).Sum<T>(z);
                columns += links;
                continue;
            }

            if (links <= 8 * SlicedMatrix.Depth && weights == null)
            {
                sums[row] = Sum(z, columns, links).Sum();
                columns += links;
                continue;
            }

            CompensatedSum sum = default;
            for (nint part; links > 0; links -= part, columns += part, weights += weights == null ? 0 : part)
            {
                part = links < 8 * SlicedMatrix.Depth ? links : 8 * SlicedMatrix.Depth;
                sum.Add((weights == null ? Sum(z, columns, part) : WeightedSum(z, columns, weights, part)).Sum());
            }

            sums[row] = sum.Value;
        }
    }

    public override (double Change, double Leaked) Step(in StepOperands operands, int rows)
    {
        double* sums = operands.Sums;
        double* x = operands.X;
        double* scale = operands.Scale;
        double* leak = operands.Leak;
        double* z = operands.Z;
        double* u = operands.Dangling;
        double* v = operands.Teleport;
        T a = T.All(operands.A);
        T cu = T.All(operands.U);
        T cv = T.All(operands.V);
        T change = default;
        T leaked = default;
        for (nint i = 0; i < rows; )
        {
            T part = default;
            for (nint end = i + Stretch < rows ? i + Stretch : rows; i < end; i += 8)
            {
                T y = a * T.Load(sums + i) + cv * T.Load(v + i);
                T factor = T.Load(scale + i);
                if (u != null)
                    y += cu * T.Load(u + i);
                change += (y - T.Load(x + i)).Abs();
                part += leak == null ? T.WhereZero(factor, y) : y * T.Load(leak + i);
                y.Store(x + i);
                (y * factor).Store(z + i);
            }

            leaked += part;
        }

        return (change.Sum(), leaked.Sum());
    }

    public override double Scale(double* x, double* scale, double* leak, double* z, int rows)
    {
        T leaked = default;
        for (nint i = 0; i < rows; )
        {
            T part = default;
            for (nint end = i + Stretch < rows ? i + Stretch : rows; i < end; i += 8)
            {
                T value = T.Load(x + i);
                T factor = T.Load(scale + i);
                part += leak == null ? T.WhereZero(factor, value) : value * T.Load(leak + i);
                (value * factor).Store(z + i);
            }

            leaked += part;
        }

        return leaked.Sum();
    }

    public override void Combine(double* y, double** terms, double* factors, int count, int rows)
    {
        for (nint i = 0; i < rows; i += 8)
        {
            T sum = T.All(factors[0]) * T.Load(terms[0] + i);
            for (nint term = 1; term < count; term++)
                sum += T.All(factors[term]) * T.Load(terms[term] + i);
            sum.Store(y + i);
        }
    }

    public override double Dot(double* left, double* right, int rows)
    {
        T sum = default;
        for (nint i = 0; i < rows; i += 8)
            sum += T.Load(left + i) * T.Load(right + i);
        return sum.Sum();
    }

    public override (double Sum, double L1, double Squares) Norms(double* x, int rows)
    {
        T sum = default;
        T l1 = default;
        T squares = default;
        for (nint i = 0; i < rows; i += 8)
        {
            T value = T.Load(x + i);
            sum += value;
            l1 += value.Abs();
            squares += value * value;
        }

        return (sum.Sum(), l1.Sum(), squares.Sum());
    }

    public override (double Moved, double Mass) Record(
        double* change,
        double* z,
        float* degree,
        float* f,
        float* step,
        int rows
    )
    {
        T moved = default;
        T mass = default;
        for (nint i = 0; i < rows; i += 8)
        {
            T delta = T.Load(change + i);
            T weight = T.Load(degree + i);
            (delta * weight).Store(f + i);
            (T.Load(step + i) + delta).Store(step + i);
            T.Load(f + i).Store(change + i);
            moved += (delta * weight).Abs();
            mass += T.Load(z + i) * weight;
        }

        return (moved.Sum(), mass.Sum());
    }

    public override double Dot(double* left, float* right, int rows)
    {
        T even = default;
        T odd = default;
        nint i = 0;
        for (; i + 8 < rows; i += 16)
        {
            even += T.Load(left + i) * T.Load(right + i);
            odd += T.Load(left + i + 8) * T.Load(right + i + 8);
        }

        return (i < rows ? even + odd + T.Load(left + i) * T.Load(right + i) : even + odd).Sum();
    }

    public override void Extrapolate(double* z, float** steps, double* factors, int count, float* next, int rows)
    {
        for (nint i = 0; i < rows; i += 8)
        {
            T sum = default;
            for (nint k = 0; k < count; k++)
                sum += T.All(factors[k]) * T.Load(steps[k] + i);
            sum.Store(next + i);
            (T.Load(z + i) + sum).Store(z + i);
        }
    }

    public override void Difference(double* left, double* right, double factor, float* result, int rows)
    {
        for (nint i = 0; i < rows; i += 8)
            (T.All(factor) * (T.Load(left + i) - T.Load(right + i))).Store(result + i);
    }

    public override void Times(double* y, double* left, double* right, int rows)
    {
        for (nint i = 0; i < rows; i += 8)
            (T.Load(left + i) * T.Load(right + i)).Store(y + i);
    }

    public override void Clip(double* x, int rows)
    {
        for (nint i = 0; i < rows; i += 8)
            ((T.Load(x + i) + T.Load(x + i).Abs()) * T.All(0.5)).Store(x + i);
    }

    /// <summary>
    /// Gathers a group. The columns are asked for well ahead, as the hardware's prefetcher falls behind among the
    /// gathers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Next(double* z, int* columns)
    {
        Prefetch.Near(columns + 512);
        return T.Gather(z, columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Sum(double* z, int* columns, nint links)
    {
        T sum = Next(z, columns);
        for (nint link = 8; link < links; link += 8)
            sum += Next(z, columns + link);
        return sum;
    }

    private static T WeightedSum(double* z, int* columns, double* weights, nint links)
    {
        T sum = default;
        for (nint link = 0; link < links; link += 8)
            sum += Next(z, columns + link) * T.Load(weights + link);
        return sum;
    }
}

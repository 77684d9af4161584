using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>A matrix that multiplies a window of its rows at a time.</summary>
internal unsafe interface IRowSums
{
    /// <summary>The entries that <see cref="Sum"/> may write: the window's sums, then scratch.</summary>
    const int Room = 3 * Simd.Window;

    /// <summary>Writes the product of each row with z, then zeros up to a multiple of eight.</summary>
    void Sum(Simd simd, int window, double* z, double* sums);

    /// <summary>Does whatever cannot be done a window at a time, once z is complete.</summary>
    void Prepare(double* z) { }
}

/// <summary>Multiplies straight from CSR: slower than <see cref="SlicedMatrix"/>, but with nothing to build.</summary>
internal sealed unsafe class CsrRows(CsrMatrix matrix) : IRowSums
{
    public void Sum(Simd simd, int window, double* z, double* sums)
    {
        int rows = Simd.RowsOf(window, matrix.Rows);
        long* offsets = matrix.Offsets.Pointer + (long)window * Simd.Window;
        int* columns = matrix.Columns.Pointer;
        double* weights = matrix.Weights is null ? null : matrix.Weights.Pointer;
        for (int row = 0; row < rows; row++)
        {
            long link = offsets[row];
            long end = offsets[row + 1];
            if (end - link > SlicedMatrix.Depth || weights != null)
            {
                sums[row] = LongRow(z, columns, weights, link, end);
                continue;
            }

            double sum = 0;
            for (long lead = Math.Min(Prefetch.Lead, offsets[rows] - end); link < end; link++)
            {
                Prefetch.Near(z + columns[link + lead]);
                sum += z[columns[link]];
            }

            sums[row] = sum;
        }

        for (int row = rows; row % 8 != 0; row++)
            sums[row] = 0;
    }

    private static double LongRow(double* z, int* columns, double* weights, long link, long end)
    {
        CompensatedSum total = default;
        while (link < end)
        {
            long stop = Math.Min(end, link + SlicedMatrix.Depth);
            double even = 0;
            double odd = 0;
            for (; weights == null && link + 1 < stop; link += 2)
            {
                even += z[columns[link]];
                odd += z[columns[link + 1]];
            }

            for (; link < stop; link++)
                even += weights == null ? z[columns[link]] : z[columns[link]] * weights[link];
            total.Add(even + odd);
        }

        return total.Value;
    }
}

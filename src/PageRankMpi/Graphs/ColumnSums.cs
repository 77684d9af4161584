using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// Sums the columns of Pᵀ, which gives out-degrees. They are never read from a file, so they cannot disagree with the
/// links.
/// </summary>
internal static class ColumnSums
{
    private const int CountersInCache = 1 << 20;

    /// <summary>The sums over all ranks, for the own pages. Every rank calls it.</summary>
    public static Vector Of(ICommunicator world, CsrMatrix matrix, Halo halo)
    {
        var sums = new Vector(halo.Columns);
        if (matrix.Weights is null)
            Count(matrix, sums.Span);
        else
            AddWeights(matrix, sums.Span);
        using (var exchange = new HaloExchange(world, halo))
            exchange.AddToOwners(sums);
        if (halo.Columns == halo.Rows)
            return sums;
        using (sums)
            return new Vector(sums.Slice(0, halo.Rows));
    }

    /// <summary>Counts in 32 bits, so that twice as many counters stay in cache.</summary>
    private static unsafe void Count(CsrMatrix matrix, Span<double> sums)
    {
        using var counts = new NativeArray<uint>(sums.Length);
        uint* count = counts.Pointer;
        int* columns = matrix.Columns.Pointer;
        for (long start = 0; start < matrix.Links; start += int.MaxValue)
        {
            long end = Math.Min(start + int.MaxValue, matrix.Links);
            long link = start;
            for (; sums.Length > CountersInCache && link < end - Prefetch.Lead; link++)
            {
                Prefetch.Far(count + columns[link + Prefetch.Lead]);
                count[columns[link]]++;
            }

            for (; link < end; link++)
                count[columns[link]]++;
            for (int column = 0; column < sums.Length; column++)
            {
                sums[column] += count[column];
                count[column] = 0;
            }
        }
    }

    private static void AddWeights(CsrMatrix matrix, Span<double> sums)
    {
        using var exact = new NativeArray<CompensatedSum>(sums.Length);
        for (long link = 0; link < matrix.Links; link++)
            exact[matrix.Columns[link]].Add(matrix.Weights![link]);
        for (int column = 0; column < sums.Length; column++)
            sums[column] = exact[column].Value;
    }
}

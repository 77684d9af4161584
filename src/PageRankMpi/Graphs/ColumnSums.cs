using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// Sums the columns of Pᵀ, which gives out-degrees. They are never read from a file, so they cannot disagree with the
/// links.
/// </summary>
internal static class ColumnSums
{
    private const int CountersInCache = 1 << 20;

    /// <summary>Each thread that counts needs counters of its own.</summary>
    private const int MostCountingThreads = 4;

    /// <summary>The sums over all ranks, for the own pages. Every rank calls it.</summary>
    /// <param name="team">The threads that may help, if any.</param>
    public static Vector Of(ICommunicator world, CsrMatrix matrix, Halo halo, Team? team = null)
    {
        using var alone = new Team(1);
        var sums = new Vector(halo.Columns);
        if (matrix.Weights is null)
            Count(team ?? alone, matrix.Columns, matrix.Links, sums);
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
    private static unsafe void Count(Team team, NativeArray<int> columns, long links, Vector sums)
    {
        int threads = links < CountersInCache ? 1 : Math.Min(team.Size, MostCountingThreads);
        using var counts = new NativeArray<uint>(threads * sums.Length);
        for (long first = 0; first < links; first += int.MaxValue)
        {
            int* batch = columns.Pointer + first;
            long length = Math.Min(int.MaxValue, links - first);
            team.Run(thread =>
            {
                if (thread >= threads)
                    return;
                int* start = batch + length * thread / threads;
                int* end = batch + length * (thread + 1) / threads;
                Tally(start, end, counts.Pointer + thread * sums.Length, sums.Length > CountersInCache);
            });
            team.Divide(sums.Length, (start, end) =>
            {
                for (int thread = 0; thread < threads; thread++)
                    Collect(counts.Slice(thread * sums.Length + start, end - start), sums.Slice(start, end - start));
            });
        }
    }

    private static unsafe void Tally(int* column, int* end, uint* counts, bool outgrowsCache)
    {
        for (; outgrowsCache && column < end - Prefetch.Lead; column++)
        {
            Prefetch.Far(counts + column[Prefetch.Lead]);
            counts[*column]++;
        }

        for (; column < end; column++)
            counts[*column]++;
    }

    private static void Collect(Span<uint> counts, Span<double> sums)
    {
        for (int column = 0; column < sums.Length; column++)
            sums[column] += counts[column];
        counts.Clear();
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

using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>Sums the columns of Pᵀ. They are never read from a file, so they cannot disagree with the links.</summary>
internal static class OutWeightSums
{
    public static Vector Of(ICommunicator world, RowBlock block, Halo halo)
    {
        using var exchange = new HaloExchange(world, block.Partition, halo);
        var sums = new Vector(exchange.Slots);
        if (block.Weights is null)
            Count(block, halo, sums.Span);
        else
            AddWeights(block, exchange, sums.Span);
        exchange.Fold(sums);
        if (halo.Ghosts == 0)
            return sums;
        using (sums)
            return new Vector(sums.Slice(0, block.Rows));
    }

    private static void Count(RowBlock block, Halo halo, Span<double> sums)
    {
        int first = block.First;
        int rows = block.Rows;
        using var counts = new NativeArray<uint>(sums.Length);
        Span<uint> count = counts.Span;
        for (long start = 0; start < block.Links; start += int.MaxValue)
        {
            foreach (int source in block.Sources.Slice(start, Math.Min(int.MaxValue, block.Links - start)))
                count[(uint)(source - first) < (uint)rows ? source - first : rows + halo.PlaceOf(source)]++;
            for (int slot = 0; slot < sums.Length; slot++)
            {
                sums[slot] = sums[slot] + count[slot];
                count[slot] = 0;
            }
        }
    }

    private static void AddWeights(RowBlock block, Exchange exchange, Span<double> sums)
    {
        using var exact = new NativeArray<CompensatedSum>(sums.Length);
        for (long link = 0; link < block.Links; link++)
            exact[exchange.SlotOf(block.Sources[link])].Add(block.Weights![link]);
        for (int slot = 0; slot < sums.Length; slot++)
            sums[slot] = exact[slot].Value;
    }
}

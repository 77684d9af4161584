using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;

namespace PageRankMpi.Orderings;

/// <summary>A problem on some of another's pages, in a new order. Pages stay on their ranks.</summary>
internal static class Restriction
{
    /// <param name="rows">The old row for each new one.</param>
    /// <param name="teleport">The new teleport vector, or null for the uniform one.</param>
    public static Chain Of(Chain chain, NativeArray<int> rows, Vector? teleport, Arena arena)
    {
        ICommunicator world = chain.World;
        var partition = Partition.FromCounts(world, (int)rows.Length);
        RowBlock block = arena.Own(Renumbered(chain, rows, partition));
        Halo halo = arena.Own(new Halo(world, partition, block.Sources));
        Vector scale = arena.Own(Take(chain.Scale, rows));

        // What went to the pages that are left out now leaks, like the rank of a dangling page.
        Vector? leak =
            partition.Pages == chain.Block.Partition.Pages && chain.Leak is null
                ? null
                : arena.Own(OutWeightSums.Of(world, block, halo));
        for (int row = 0; leak is not null && row < block.Rows; row++)
            leak[row] = Math.Max(0, 1 - scale[row] * leak[row]);

        Exchange exchange = arena.Own(Exchange.Create(chain.Exchange.Kind, world, partition, halo));
        exchange.Renumber(block.Sources, chain.Machine.Team);
        Jump jump = arena.Own(teleport is null ? new Jump(block.Rows, partition.Pages) : new Jump(teleport));
        return new Chain(chain.Machine, chain.Simd, block, halo, exchange, scale, chain.Alpha, jump)
        {
            Leak = leak,
            Overlap = chain.Overlap,
        };
    }

    public static Vector Take(Vector x, NativeArray<int> rows)
    {
        var taken = new Vector(rows.Length);
        for (long i = 0; i < rows.Length; i++)
            taken[i] = x[rows[i]];
        return taken;
    }

    private static RowBlock Renumbered(Chain chain, NativeArray<int> rows, Partition partition)
    {
        // The new numbers travel as a vector does. They count from 1, so that 0 marks a page left out.
        using var numbers = new Vector(chain.Exchange.Slots);
        for (int i = 0; i < rows.Length; i++)
            numbers[chain.Exchange.OwnStart + rows[i]] = partition.Starts[chain.World.Rank] + i + 1;
        chain.Exchange.Complete(numbers);

        RowBlock old = chain.Block;
        NativeArray<long> offsets = new(rows.Length + 1);
        NativeArray<int> sources = new(old.Links);
        Vector? weights = old.Weights is null ? null : new Vector(old.Links);
        long count = 0;
        for (int i = 0; i < rows.Length; offsets[++i] = count)
        {
            for (long link = old.Offsets[rows[i]]; link < old.Offsets[rows[i] + 1]; link++)
            {
                sources[count] = (int)numbers[old.Sources[link]] - 1;
                weights?[count] = old.Weights![link];
                count += sources[count] < 0 ? 0 : 1;
            }
        }

        sources.Resize(count);
        weights?.Resize(count);
        return new RowBlock(partition, chain.World.Rank, offsets, sources, weights);
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking;

/// <summary>Where the surfer goes from a page with no links out.</summary>
internal enum DanglingModel
{
    Teleport,
    Uniform,

    /// <summary>Nowhere: the page gets a link to itself.</summary>
    Self,

    /// <summary>Such pages are taken out, and so are those that this leaves dangling. They score 0.</summary>
    Remove,
}

/// <summary>
/// The two dangling models that change the graph. Each uses up the graph's links, and shares its labels.
/// </summary>
internal static class DanglingRewrite
{
    public static Graph WithSelfLinks(Graph graph) =>
        Rewritten(graph, keep: _ => true, addSelfLink: row => graph.OutWeights[row] == 0);

    /// <summary>A removed page links only to removed pages, so emptying its row takes out every trace of it.</summary>
    public static Graph WithoutDeadEnds(Graph graph)
    {
        using NativeArray<bool> removed = DeadEnds(graph);
        return Rewritten(graph, keep: row => !removed[row], addSelfLink: _ => false);
    }

    /// <summary>
    /// Peels pages whose count of links out has fallen to 0, in rounds between which the ranks pass on the counts.
    /// </summary>
    private static NativeArray<bool> DeadEnds(Graph graph)
    {
        RowBlock block = graph.Block;
        ICommunicator world = graph.Machine.World;
        using var exchange = new HaloExchange(world, block.Partition, graph.Halo);
        using var linksOut = new Vector(exchange.Slots);
        for (long link = 0; link < block.Links; link++)
            linksOut[exchange.SlotOf(block.Sources[link])]++;

        var removed = new NativeArray<bool>(block.Rows);
        Stack<int> pending = [];
        do
        {
            while (pending.TryPop(out int row))
            {
                foreach (int source in block.Row(row))
                {
                    linksOut[exchange.SlotOf(source)]--;
                    Check(exchange.SlotOf(source));
                }
            }

            exchange.Fold(linksOut);
            linksOut.Slice(block.Rows, graph.Halo.Ghosts).Clear();
            for (int row = 0; row < block.Rows; row++)
                Check(row);
        } while (world.Any(pending.Count > 0));
        return removed;

        void Check(int slot)
        {
            if (slot < block.Rows && linksOut[slot] == 0 && !removed[slot])
            {
                removed[slot] = true;
                pending.Push(slot);
            }
        }
    }

    private static Graph Rewritten(Graph graph, Func<int, bool> keep, Func<int, bool> addSelfLink)
    {
        using RowBlock old = graph.Block;
        NativeArray<long> offsets = new(old.Rows + 1L);
        NativeArray<int> sources = new(0);
        Vector? weights = old.Weights is null ? null : new(0);
        for (int row = 0; row < old.Rows; offsets[++row] = sources.Length)
        {
            if (keep(row))
            {
                sources.AddRange(old.Row(row));
                weights?.AddRange(old.Weights!.Slice(old.Offsets[row], old.Row(row).Length));
            }

            if (addSelfLink(row))
            {
                sources.Add(old.First + row);
                weights?.Add(1);
            }
        }

        return new Graph(
            graph.Machine,
            new RowBlock(old.Partition, graph.Machine.World.Rank, offsets, sources, weights),
            graph.Labels
        );
    }
}

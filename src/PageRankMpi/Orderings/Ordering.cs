using PageRankMpi.Kernels;

namespace PageRankMpi.Orderings;

internal enum OrderStep
{
    OutDown,
    OutUp,
    InDown,
    InUp,
    Bfs,

    /// <summary>Moves nothing, but makes later searches follow links backwards.</summary>
    Transpose,
    Rcm,
    Scc,
}

/// <summary>
/// Permutations of a rank's rows, composed left to right: those of Del Corso, Gullì and Romani, reverse
/// Cuthill-McKee, and strong components. Searches see only the links within the rank.
/// </summary>
internal static class Ordering
{
    private const string Letters = "OQXYBT";

    /// <summary>Reads names joined by commas, or the paper's letters, such as QTB.</summary>
    public static OrderStep[] Parse(string text) =>
        text.Length > 0 && text.All(letter => Letters.Contains(char.ToUpperInvariant(letter)))
            ? [.. text.Select(letter => (OrderStep)Letters.IndexOf(char.ToUpperInvariant(letter)))]
            : [.. text.Split(',').Select(name => Choices.Parse<OrderStep>("--order", name.Trim()))];

    /// <summary>The old row for each new one.</summary>
    public static NativeArray<int> Of(Chain chain, IEnumerable<OrderStep> steps)
    {
        var order = new NativeArray<int>(chain.Rows);
        for (int row = 0; row < chain.Rows; row++)
            order[row] = row;
        bool backwards = false;
        foreach (OrderStep step in steps)
        {
            if (step == OrderStep.Transpose)
                backwards = !backwards;
            else if (step == OrderStep.Bfs)
                Search(chain, order, forwards: !backwards, backwards);
            else if (step == OrderStep.Rcm)
                ReverseCuthillMcKee(chain, order);
            else if (step == OrderStep.Scc)
                ByComponent(chain, order);
            else
                ByDegree(chain, order, step);
        }

        return order;
    }

    private static void SortBy(NativeArray<int> order, Func<int, long> key)
    {
        using var keys = new NativeArray<ulong>(order.Length);
        for (long i = 0; i < order.Length; i++)
            keys[i] = (ulong)key(order[i]);
        RadixSort.Sort(keys, order);
    }

    /// <summary>Down is the exact reverse of up, as in the paper.</summary>
    private static void ByDegree(Chain chain, NativeArray<int> order, OrderStep step)
    {
        using var counts = new Vector(chain.Exchange.Slots);
        bool outwards = step is OrderStep.OutDown or OrderStep.OutUp;
        for (long link = 0; outwards && link < chain.Block.Links; link++)
            counts[chain.Block.Sources[link]]++;
        if (outwards)
            chain.Exchange.Fold(counts);
        SortBy(order, row => outwards ? (long)counts[chain.Exchange.OwnStart + row] : chain.Block.Row(row).Length);
        if (step is OrderStep.OutDown or OrderStep.InDown)
            order.Span.Reverse();
    }

    private static void ByComponent(Chain chain, NativeArray<int> order)
    {
        using var components = new Components(chain.Block, chain.Exchange.OwnStart, 0, chain.Rows);
        SortBy(order, row => components.Of[row]);
    }

    /// <summary>A search of P + Pᵀ that takes roots and neighbours by rising degree, reversed.</summary>
    private static void ReverseCuthillMcKee(Chain chain, NativeArray<int> order)
    {
        using (var links = new Neighbours(chain, order, forwards: true, backwards: true))
            SortBy(order, row => links.Of(row).Length);
        Search(chain, order, forwards: true, backwards: true);
        order.Span.Reverse();
    }

    /// <summary>Breadth-first, taking roots and neighbours in the present order.</summary>
    private static void Search(Chain chain, NativeArray<int> order, bool forwards, bool backwards)
    {
        using var links = new Neighbours(chain, order, forwards, backwards);
        using NativeArray<int> roots = order.Clone();
        using var seen = new NativeArray<bool>(order.Length);
        int head = 0;
        int tail = 0;
        foreach (int root in roots.Span)
        {
            for (Visit(root); head < tail; head++)
            {
                foreach (int next in links.Of(order[head]))
                    Visit(next);
            }
        }

        void Visit(int row)
        {
            if (!seen[row])
                order[tail++] = row;
            seen[row] = true;
        }
    }
}

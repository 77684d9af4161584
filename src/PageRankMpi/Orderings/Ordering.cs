using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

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

    public static Setting Setting { get; } = new("Order");

    /// <summary>Reads names joined by commas, or the paper's letters, such as QTB.</summary>
    public static OrderStep[] Parse(string text) =>
        text.Length > 0 && text.All(letter => Letters.Contains(char.ToUpperInvariant(letter)))
            ? [.. text.Select(letter => (OrderStep)Letters.IndexOf(char.ToUpperInvariant(letter)))]
            : [.. text.Split(',').Select(name => Choices.Parse<OrderStep>($"{Setting}", name.Trim()))];

    /// <summary>The old row for each new one.</summary>
    public static NativeArray<int> Of(ICommunicator world, LinkMatrix links, IEnumerable<OrderStep> steps)
    {
        CsrMatrix matrix = links.Csr;
        var order = new NativeArray<int>(matrix.Rows);
        for (int row = 0; row < matrix.Rows; row++)
            order[row] = row;
        bool backwards = false;
        foreach (OrderStep step in steps)
        {
            if (step == OrderStep.Transpose)
                backwards = !backwards;
            else if (step == OrderStep.Bfs)
                Search(matrix, order, forwards: !backwards, backwards);
            else if (step == OrderStep.Rcm)
                ReverseCuthillMcKee(matrix, order);
            else if (step == OrderStep.Scc)
                ByComponent(matrix, order);
            else
                ByDegree(world, links, order, step);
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
    private static void ByDegree(ICommunicator world, LinkMatrix links, NativeArray<int> order, OrderStep step)
    {
        CsrMatrix csr = links.Csr;
        if (step is OrderStep.OutDown or OrderStep.OutUp)
        {
            using Vector linksOut = ColumnSums.Of(world, new CsrMatrix(csr.Offsets, csr.Columns, null), links.Halo);
            SortBy(order, row => (long)linksOut[row]);
        }
        else
        {
            SortBy(order, row => csr.Row(row).Length);
        }

        if (step is OrderStep.OutDown or OrderStep.InDown)
            order.Span.Reverse();
    }

    private static void ByComponent(CsrMatrix matrix, NativeArray<int> order)
    {
        using var components = new Components(matrix, 0, matrix.Rows);
        SortBy(order, row => components.Of[row]);
    }

    /// <summary>A search of P + Pᵀ that takes roots and neighbours by rising degree, reversed.</summary>
    private static void ReverseCuthillMcKee(CsrMatrix matrix, NativeArray<int> order)
    {
        using (var links = new Neighbours(matrix, order, forwards: true, backwards: true))
            SortBy(order, row => links.Of(row).Length);
        Search(matrix, order, forwards: true, backwards: true);
        order.Span.Reverse();
    }

    /// <summary>Breadth-first, taking roots and neighbours in the present order.</summary>
    private static void Search(CsrMatrix matrix, NativeArray<int> order, bool forwards, bool backwards)
    {
        using var links = new Neighbours(matrix, order, forwards, backwards);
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

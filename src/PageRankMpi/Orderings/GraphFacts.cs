using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Orderings;

/// <summary>The shape of a graph.</summary>
internal sealed record GraphFacts
{
    public long Dangling { get; private set; }

    public long Unreferenced { get; private set; }

    public long SelfLinks { get; private set; }

    public int MostIn { get; private set; }

    public int MostOut { get; private set; }

    public long StrongComponents { get; private set; }

    public long LargestStrong { get; private set; }

    public long WeakComponents { get; private set; }

    public long LargestWeak { get; private set; }

    /// <summary>Every rank calls it.</summary>
    public static GraphFacts Of(Graph graph)
    {
        ICommunicator world = graph.Machine.World;
        if (world.Size == 1)
            return Of(graph.InLinks.Csr);
        LinkMatrix outLinks = graph.InLinks.Transposed(graph.Machine);
        CsrMatrix sources = graph.InLinks.Csr;
        CsrMatrix targets = outLinks.Csr;
        var components = new SpreadComponents(world, graph.InLinks, outLinks);
        ComponentCount strong = components.Strong();
        ComponentCount weak = components.Weak();
        return new GraphFacts
        {
            Dangling = Sum(row => targets.Row(row).IsEmpty ? 1 : 0),
            Unreferenced = Sum(row => sources.Row(row).IsEmpty ? 1 : 0),
            SelfLinks = Sum(row => sources.Row(row).Count(row)),
            MostIn = Longest(sources),
            MostOut = Longest(targets),
            StrongComponents = strong.Count,
            LargestStrong = strong.Largest,
            WeakComponents = weak.Count,
            LargestWeak = weak.Largest,
        };

        long Sum(Func<int, long> valueOfRow) => world.Sum(Enumerable.Range(0, graph.Rows).Sum(valueOfRow));

        int Longest(CsrMatrix matrix)
        {
            long own = Enumerable.Range(0, graph.Rows).Select(row => matrix.Row(row).Length).DefaultIfEmpty().Max();
            return (int)world.Reduce(own, Reduction.Max);
        }
    }

    /// <summary>For a graph that one rank holds whole.</summary>
    public static GraphFacts Of(CsrMatrix block)
    {
        var facts = new GraphFacts();
        using var outDegrees = new NativeArray<int>(block.Rows);
        for (int page = 0; page < block.Rows; page++)
        {
            Span<int> sources = block.Row(page);
            facts.Unreferenced += sources.IsEmpty ? 1 : 0;
            facts.SelfLinks += sources.Count(page);
            facts.MostIn = Math.Max(facts.MostIn, sources.Length);
            foreach (int source in sources)
                facts.MostOut = Math.Max(facts.MostOut, ++outDegrees[source]);
        }

        facts.Dangling = outDegrees.Span.Count(0);
        using var components = new Components(block, 0, block.Rows);
        using NativeArray<int> sizes = components.Sizes();
        facts.StrongComponents = components.Count;
        foreach (int size in sizes.Span)
            facts.LargestStrong = Math.Max(facts.LargestStrong, size);
        (facts.WeakComponents, facts.LargestWeak) = JoinWeakly(block);
        return facts;
    }

    /// <summary>Union-find by size. A root holds minus its size.</summary>
    private static (int Count, int Largest) JoinWeakly(CsrMatrix block)
    {
        using var parents = new NativeArray<int>(block.Rows);
        parents.Span.Fill(-1);
        int count = block.Rows;
        int largest = 1;
        for (int page = 0; page < block.Rows; page++)
        {
            foreach (int source in block.Row(page))
            {
                int big = Root(page);
                int small = Root(source);
                if (big == small)
                    continue;
                if (parents[big] > parents[small])
                    (big, small) = (small, big);
                parents[big] = parents[big] + parents[small];
                parents[small] = big;
                largest = Math.Max(largest, -parents[big]);
                count--;
            }
        }

        return (count, largest);

        int Root(int page)
        {
            while (parents[page] >= 0)
                page = parents[page];
            return page;
        }
    }
}

using PageRankMpi.Graphs;

namespace PageRankMpi.Orderings;

/// <summary>The shape of a graph that one rank holds whole.</summary>
internal sealed record GraphFacts
{
    public int Dangling { get; private set; }

    public int Unreferenced { get; private set; }

    public long SelfLinks { get; private set; }

    public int MostIn { get; private set; }

    public int MostOut { get; private set; }

    public int StrongComponents { get; private set; }

    public int LargestStrong { get; private set; }

    public int WeakComponents { get; private set; }

    public int LargestWeak { get; private set; }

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

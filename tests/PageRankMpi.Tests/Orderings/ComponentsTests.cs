using PageRankMpi.Orderings;

namespace PageRankMpi.Tests;

internal sealed class ComponentsTests
{
    [Test]
    public void ComponentSearchSurvivesTenMillionPagesInARow([Values] bool closed)
    {
        const int Pages = 10_000_000;
        NativeArray<long> offsets = new(Pages + 1);
        NativeArray<int> sources = new(0);
        for (int page = 0; page < Pages; offsets[++page] = sources.Length)
        {
            if (closed || page + 1 < Pages)
                sources.Add((page + 1) % Pages);
        }

        using var block = new Graphs.CsrMatrix(offsets, sources, null);
        using var components = new Components(block, 0, Pages);
        Assert.That(
            (components.Count, components.Of[0], components.Of[Pages - 1]),
            Is.EqualTo(closed ? (1, 0, 0) : (Pages, Pages - 1, 0))
        );
    }
}

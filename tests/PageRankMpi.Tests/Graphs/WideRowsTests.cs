using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Orderings;

namespace PageRankMpi.Tests;

/// <summary>Small graphs whose pages are numbered across 2³³, where any number cut to 32 bits wraps round.</summary>
[TestFixture(1)]
[TestFixture(3)]
internal sealed class WideRowsTests(int ranks)
{
    private static readonly PageId Origin = new((1L << 33) - 7);

    [Test]
    public void ScoresMatchADenseSolve([Values] Shape shape, [Values] bool weighted)
    {
        var graph = new SmallGraph(shape, seed: 5, weighted);
        Job wide = Wide(graph.Job());
        Assert.That(wide.OnGraph(loaded => loaded.Halo.First)[0], Is.EqualTo(Origin));
        Assert.That(wide.Rank().ErrorFrom(SmallGraph.Named(graph.Solve(0.85))), Is.LessThan(1e-9));
    }

    [Test]
    public void AListWithNamesIsReadRankedAndConverted([Values] bool undirected)
    {
        var random = new Random(2);
        string links = string.Concat(Enumerable.Range(0, 400).Select(_ => $"{random.Next(40)} {random.Next(90)}\n"));
        string names = string.Concat(Enumerable.Range(0, 100).Select(page => $"{page}\tpage{page}\n"));
        var read = new ReadOptions { Rules = new LinkRules { Undirected = undirected } };
        Job narrow = Job.Of(links) with { Read = read with { Names = Places.Write(names) } };
        Job wide = Wide(narrow);
        Dictionary<string, double> truth = narrow.Rank().Scores;
        Assert.That(wide.OnGraph(graph => graph.Partition.IsWide), Is.All.True);
        Assert.That(wide.Rank().ErrorFrom(truth), Is.LessThan(1e-9));
        Assert.That(wide.OnGraph(GraphFacts.Of), Is.All.EqualTo(narrow.OnGraph(GraphFacts.Of)[0]));
        Assert.That(new Job(GraphWriterTests.Convert(wide, "g.adj")).Load().Links, Is.EqualTo(narrow.Load().Links));

        Job stored = new(GraphWriterTests.Convert(wide, "g.prg")) { Read = read };
        Assert.That(File.ReadAllBytes(stored.Path)[8], Is.EqualTo(2), "the version");
        Assert.That(stored.Load().Links, Is.EqualTo(narrow.Load().Links));
        Assert.That(Wide(stored).Rank().ErrorFrom(truth), Is.LessThan(1e-9));
    }

    [Test]
    public void Version2Opens()
    {
        Assert.That(
            new Job(Places.Sample("v2.prg")) { Ranks = ranks }
                .Load()
                .Links,
            Is.EqualTo("a>b a>c b>c c>a".Split(' '))
        );
    }

    [Test]
    public void TheGridLayoutIsRefused() =>
        Assert.That(
            Wide(Job.Of("1 2\n2 3\n") with { Options = new() { Decomposition = Decomposition.Grid } }).Refusal(),
            Does.Contain("numbered beyond")
        );

    private Job Wide(Job job) => job with { Ranks = ranks, Read = job.Read with { Origin = Origin } };
}

using PageRankMpi.Orderings;

namespace PageRankMpi.Tests;

internal sealed class SpreadComponentsTests
{
    [Test]
    public void SeveralRanksFindWhatTarjanFindsOnOne([Values(60, 250, 400, 900)] int links, [Values(2, 5)] int ranks)
    {
        var random = new Random(links + ranks);
        var job = Job.Of(
            string.Concat(Enumerable.Range(0, links).Select(_ => $"{random.Next(200)} {random.Next(200)}\n"))
        );
        Assert.That((job with { Ranks = ranks }).OnGraph(GraphFacts.Of), Is.All.EqualTo(job.OnGraph(GraphFacts.Of)[0]));
    }

    [Test]
    public void AChainOfTrianglesHasAComponentForEach()
    {
        const int Triangles = 500;
        IEnumerable<string> lines = Enumerable
            .Range(0, Triangles)
            .Select(one => $"a{one} b{one}\nb{one} c{one}\nc{one} a{one}\nc{one} a{one + 1}\n");
        GraphFacts facts = (Job.Of(string.Concat(lines)) with { Ranks = 2 }).OnGraph(GraphFacts.Of)[0];
        Assert.That((facts.StrongComponents, facts.LargestStrong), Is.EqualTo((Triangles + 1L, 3L)));
        Assert.That((facts.WeakComponents, facts.LargestWeak), Is.EqualTo((1L, 3L * Triangles + 1)));
    }
}

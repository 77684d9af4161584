using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Orderings;

namespace PageRankMpi.Tests;

internal sealed class OrderingTests
{
    [TestCase("Q", "4 1 3 2 0")]
    [TestCase("O", "0 2 3 1 4")]
    [TestCase("Y", "0 1 2 4 3")]
    [TestCase("B", "0 1 2 3 4")]
    [TestCase("XB", "3 4 2 1 0")]
    [TestCase("XTB", "3 2 1 0 4")]
    [TestCase("scc", "0 1 2 3 4")]
    [TestCase("rcm", "0 2 1 3 4")]
    public void OrdersAreWhatTheirNamesSay(string order, string expected)
    {
        using var team = new Team(1);
        using var arena = new Arena();
        LoadedGraph loaded = arena.Own(
            GraphLoader.Load(
                new Machine(new SingleProcess(), team),
                Places.Write("0 1\n0 2\n0 3\n1 3\n2 3\n2 2\n3 4\n"),
                new() { Rules = new() { SelfLoops = order[0] is 'Q' or 'O' ? default : Graphs.SelfLoops.Drop } }
            )
        );
        NativeArray<int> rows = arena.Own(
            Ordering.Of(new SingleProcess(), loaded.Graph.InLinks, Ordering.Parse(order))
        );
        Assert.That(string.Join(' ', rows.Span.ToArray()), Is.EqualTo(expected));
    }
}

using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;

namespace PageRankMpi.Tests;

[TestFixture(1, 1)]
[TestFixture(3, 2)]
internal sealed class NamesFileTests(int ranks, int threads)
{
    [TestCase("0 1\n1 2\n", "2\tc\n0\ta b\t17\n|3\tlone\r\n1\t#\n")]
    [TestCase("5 70\n70 900\n", "id\tname\n900\tc\n5\ta b\n|id\tname\n901\tlone\n70\t#\n")]
    [TestCase("5000000000 7\n7 9000000000\n", "9000000000\tc\n5000000000\ta b\n|1\tlone\n7\t#\n")]
    [TestCase("x y\ny z\n", "z\tc\nx\ta b\n|w\tlone\ny\t#\n")]
    [TestCase("%%MatrixMarket matrix coordinate pattern general\n4 4 2\n1 2\n2 3\n", "1\ta b\n2\t#\n|3\tc\n4\tlone\n")]
    public void EveryIdIsAPageWithItsName(string links, string names)
    {
        Seen seen = On(links, names).Load();
        Assert.That(seen.Links, Is.EqualTo("#>c,a b>#".Split(',')));
        Assert.That(seen.Pages, Is.EquivalentTo("a b,#,c,lone".Split(',')));
    }

    [Test]
    public void APageWithNoNameKeepsItsId()
    {
        Seen seen = On("0 1\n1 2\n", "0\ta\n2\tc\n").Load();
        Assert.That(seen.Pages, Is.EqualTo("a 1 c".Split(' ')));
        Assert.That(seen.Notes, Has.One.EndsWith("keep their ids: 1"));
    }

    [TestCase("0\ta\n|1\tb\n2 c\n", "part-1.gz, line 2: found '2 c', expected an id, a tab and a name")]
    [TestCase("0\ta\n|1\t\n", "part-1.gz, line 1")]
    [TestCase("0\ta\n1\tb\n|0\tc\n", "the id '0' a second time")]
    public void BadNamesAreRefused(string names, string message) =>
        Assert.That(On("0 1\n", names).Refusal(), Does.Contain(message));

    [Test]
    public void ANameThatTwoPagesShareFindsNeither() =>
        Assert.That(
            () => On("0 1\n1 2\n", "0\ta\n1\tb\n2\ta\n").OnGraph(graph => PagesCalled(graph, "a")),
            Throws.Exception.With.Message.Contains("several pages called 'a'")
        );

    /// <summary>There are enough names to go to a file, and enough look-ups to use both ways of finding one.</summary>
    [Test]
    public void SpilledNamesComeBack()
    {
        const int Pages = 120_000;
        IEnumerable<int> shuffled = Enumerable.Range(0, Pages).Select(page => (int)(page * 7919L % Pages));
        string names = string.Concat(shuffled.Select(page => $"{page}\tcom.example.host-number-{page}\n"));
        On("0 1\n", names)
            .OnGraph(graph =>
            {
                Assert.That(
                    graph.Machine.World.Concatenate<long>([
                        .. PagesCalled(graph, "com.example.host-number-77777").Distinct(),
                    ]),
                    Is.EqualTo([77_777L])
                );
                Assert.That(
                    Enumerable
                        .Range(0, graph.Rows)
                        .All(row => graph.Labels.NameOf(row) == $"com.example.host-number-{graph.OriginOf(row).Number}")
                );
                return 0;
            });
    }

    private static List<long> PagesCalled(Graph graph, string name)
    {
        List<long> pages = [];
        using var lookup = new PageLookup(graph);
        for (int batch = 0; batch < 6; batch++)
        {
            var wanted = WeightedPages.Of([Encoding.UTF8.GetBytes(name)]);
            Assert.That(lookup.Match(wanted, (row, _) => pages.Add(graph.OriginOf(row).Number)), Is.Empty);
        }
        return pages;
    }

    private Job On(string links, string names) =>
        Job.Of(links) with
        {
            Ranks = ranks,
            Threads = threads,
            Read = new ReadOptions { Names = Folders.OfParts(names, ".gz") },
        };
}

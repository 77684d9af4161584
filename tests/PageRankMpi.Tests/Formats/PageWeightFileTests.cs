using System.Text.Json;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;

namespace PageRankMpi.Tests;

[TestFixture(1)]
[TestFixture(3)]
internal sealed class PageWeightFileTests(int ranks)
{
    [TestCase("a 1\nb 3\n")]
    [TestCase("url,weight\na,1\nb,3\n")]
    [TestCase("product,clicks\na,1\n#old,5\nb,3\n")]
    [TestCase("Seeds\n\nWeight;Page\n0,5;a\n1,5;b\n")]
    [TestCase(",0\na,1\nb,3\n")]
    [TestCase(",id,label,visits\n0,x7,a,1\n1,x8,b,3\n")]
    [TestCase("page\tscore\n# earlier\n\"a\"\t1\nb \t3\n")]
    [TestCase("{\"node\": \"a\", \"value\": 1}\n{\"node\": \"b\", \"value\": 3}\n")]
    [TestCase("a 1\nb 3\nb 1e-320\n")]
    public void FindsPagesAndWeights(string text) =>
        Assert.That(Weights(Places.Write("a b\n"), Places.Write(text)), Is.EqualTo(new[] { 0.25, 0.75 }));

    [TestCase("a O.5\nb 1\n", "line 1: found 'O.5'")]
    [TestCase("a 1e-320\nb 2.3e-320\n", "scaled up")]
    [TestCase("a 1e-400\nb 1e-300\n", "scaled up")]
    [TestCase("a\t1,200\nb\t1\n", "thousands")]
    [TestCase("page,hub,authority\na,1,2\n", "found the columns")]
    [TestCase("a 1 2\n", "expected a page and a weight")]
    public void Refuses(string text, string message) =>
        Assert.That(
            () => Weights(Places.Write("a b\n"), Places.Write(text)),
            Throws.TypeOf<InputException>().With.Message.Contain(message)
        );

    [Test]
    public void OurScoresReadBack([Values(".tsv", ".csv", ".json", ".parquet", ".npy", ".csv.gz")] string extension)
    {
        string[] names =
        [
            "=1",
            "'=1",
            "#a",
            "# a",
            "%b",
            "\"c\"",
            "c",
            " c",
            "c\u00A0",
            "d\te",
            "f\ng",
            "é\e",
            "7",
            "7.0",
            "page",
            "h,i;j",
        ];
        string graph = Places.Write(
            string.Join('\n', names.Select(name => JsonSerializer.Serialize(new { src = name, dst = "c" })))
        );
        string path = Places.Fresh("scores" + extension);
        double[] shares = [.. Enumerable.Range(1, names.Length).Select(page => page / 136.0)];
        OnGraph(graph, loaded =>
        {
            using var scores = new NativeArray<double>(shares.AsSpan((int)loaded.Halo.First.Number, loaded.Rows));
            new ScoreOutput(loaded.Machine.World, path).Write(loaded, scores);
            return 0;
        });
        Assert.That(Weights(graph, path), Is.EqualTo(shares).Within(1e-16));
    }

    /// <summary>The weights of a add up to 10,000 exactly, and those of b to a hundred-millionth more.</summary>
    [Test]
    public void RepeatedLinesOfATopicLoseNoDigits()
    {
        string topics = Places.Write(string.Concat(Enumerable.Repeat("t a 0.1\n", 100_000)) + "t b 10000.00000001\n");
        Assert.That(TopicWeights(topics), Is.EqualTo(new[] { 0.5 - 2.5e-13, 0.5 + 2.5e-13 }).Within(3e-16));
    }

    [TestCase("t a\nt b 3\n")]
    [TestCase("topic\tpage\tweight\nt\ta\nt\tb\t3\n")]
    [TestCase(",url,score,category\n0,a,1,t\n1,b,3,t\n")]
    public void FindsTopics(string text) =>
        Assert.That(TopicWeights(Places.Write(text)), Is.EqualTo(new[] { 0.25, 0.75 }));

    private double[] TopicWeights(string path) =>
        [
            .. OnGraph(Places.Write("a b\n"), graph => TopicFile.Teleports(graph, path).Entries)
                .SelectMany(entries => entries.OrderBy(entry => entry.Row))
                .Select(entry => entry.Weight),
        ];

    private double[] Weights(string graph, string path) =>
        [
            .. OnGraph(graph, loaded =>
                {
                    using NativeArray<double> weights = new PageWeights(path, []).Resolve(loaded);
                    return weights.Span.ToArray();
                })
                .SelectMany(part => part),
        ];

    private T[] OnGraph<T>(string path, Func<Graph, T> work) => ThreadWorld.Run(ranks, 1, machine =>
        {
            using LoadedGraph loaded = GraphLoader.Load(machine, path, new());
            return work(loaded.Graph);
        });
}

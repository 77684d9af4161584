using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;

namespace PageRankMpi.Tests;

[TestFixture(1)]
[TestFixture(3)]
internal sealed class MatrixFormatTests(int ranks)
{
    private static readonly ReadOptions Everything = new()
    {
        Weights = WeightUse.IfPresent,
        Rules = new() { Duplicates = Duplicates.Count },
    };

    public static string Convert(string path, string name)
    {
        string converted = Places.Fresh(name);
        using var team = new Team(1);
        using LoadedGraph loaded = GraphLoader.Load(new Machine(new SingleProcess(), team), path, Everything);
        using var links = new LoadedShare(loaded.Graph, loaded.Graph.Labels);
        GraphFormats.WriterFor(name)(links, new OutputFile(converted));
        return converted;
    }

    [TestCase("3 3 2\n1 2 3 3\n3 1\n1 1\n", "1>3 2>1")]
    [TestCase("3 3 2\n0 1 2 2\n2 0\n1 1\n", "0>2 1>0")]
    [TestCase("3 3 2\n1 2 3 3\n2 0\n1 1\n", "0>2 1>0")]
    [TestCase("2 2 2\n1 2 3\n2 1\n1 0\n", "1>2")]
    public void CrsInEitherBase(string text, string links) =>
        Assert.That(string.Join(' ', On(Places.Write(text)).Load().Links), Is.EqualTo(links));

    [Test]
    public void AnUnclearCrsBaseIsNotedAndCanBeSet()
    {
        Job job = On(Places.Write("3 3 2\n1 2 3 3\n2 1\n1 1\n"));
        Assert.That(job.Load().Notes, Has.Some.Contain("--index-base"));
        Assert.That((job with { Read = new() { IndexBase = 0 } }).Load().Links, Is.EqualTo(new[] { "0>2", "1>1" }));
    }

    [TestCase("g.crs", "3 3 2\n1 3 2 3\n3 1\n1 1\n", "line 2: found '2', expected a row pointer (3)")]
    [TestCase("g.crs", "3 3 2\n1 2 3 3\n3 0\n1 1\n", "line 3: found '0', expected a column index from 1 to 3")]
    [TestCase("g.crs", "3 3 2\n1 2 3 3\n3 1\n1\n", "found the end of the file, expected value 2 of 2")]
    [TestCase("g.crs", "2000000000 2000000000 1\n1 2\n", "found the end of the file")]
    [TestCase("g.triplets", "1 2 1\n1.5 1 1\n", "line 2: found '1.5', expected an index")]
    [TestCase("g.triplets", "1 2000000000 1\n", "found 2,000,000,000 pages for 1 links")]
    public void Refuses(string name, string text, string message) =>
        Assert.That(On(Places.Write(text, name)).Refusal(), Does.Contain(message));

    [Test]
    public void TripletsCountPagesUpToTheLargestIndex() =>
        Assert.That(On(Places.Write("1 3 0.5\n5 5 0\n", "g.triplets")).Load().Pages, Has.Length.EqualTo(5));

    [Test]
    public void ConversionKeepsTheLinks(
        [Values("g.prg", "g.crs", "g.triplets.gz", "g.edges", "g.tsv.gz", "g.mtx", "g.csv")] string name
    )
    {
        Seen seen = (
            On(Convert(Places.Write("1 2 0.1\n1 2 3\n2 4 1e-5\n4 1 7\n3 3 1\n"), name)) with
            {
                Read = Everything,
            }
        ).Load();
        Assert.That(seen.Links, Is.EqualTo(new[] { "1>2:0.1", "1>2:3", "2>4:1E-05", "3>3:1", "4>1:7" }));
    }

    [Test]
    public void ConversionKeepsAwkwardNames([Values("g.prg", "g.edges", "g.adj", "g.csv")] string name)
    {
        string path = Places.Write("source,target\n\"#a\",b c\n\"x\ty\",\"\"\"q\"\nb c,007\n");
        Assert.That(On(Convert(path, name)).Load().Links, Is.EqualTo(new[] { "#a>b c", "b c>007", "x\ty>\"q" }));
    }

    [Test]
    public void VersionOneOfPrgStillOpens()
    {
        Job job = On(Places.Sample("v1-named.prg"));
        Assert.That(
            (job with { Read = Everything }).Load().Links,
            Is.EqualTo(new[] { "a>b:0.5", "a>b:2", "b>café:1", "café>a:3" })
        );
        Assert.That(job.Load().Links, Is.EqualTo(new[] { "a>b", "b>café", "café>a" }));
        Assert.That(job.Load().Pages, Is.EqualTo(new[] { "a", "b", "café", "lone" }));
        Assert.That(On(Places.Sample("v1-numbered.prg")).Load().Links, Is.EqualTo(new[] { "1>2", "2>3", "3>3" }));
    }

    [Test]
    public void EveryChangedByteOfAPrgFileIsNoticed()
    {
        byte[] whole = File.ReadAllBytes(Places.Sample("v1-named.prg"));
        for (int at = 0; at < whole.Length; at++)
        {
            byte[] damaged = [.. whole];
            damaged[at] ^= 0x40;
            Assert.That(On(Places.Write(damaged, "g.prg")).Refusal(), Does.Contain("g.prg"), $"byte {at}");
            Assert.That(On(Places.Write(whole[..at], "g.prg")).Refusal(), Does.Contain("g.prg"), $"{at} bytes");
        }
    }

    [Test]
    public void WritingInSeveralPassesGivesTheSameFile([Values] GeneratorKind kind)
    {
        string path = Places.Fresh("g.prg");
        PrgWriter.Write(Generator.Create(kind, 3000, 1), new OutputFile(path), bufferedLinks: 1000 * ranks);
        Assert.That(File.ReadAllBytes(path).SequenceEqual(File.ReadAllBytes(KernelTests.Generated(kind, 3000))));
    }

    [Test]
    public void TheRandomGraphHasUpToFifteenDistinctLinksAPage()
    {
        string[] links = (On(KernelTests.Generated(GeneratorKind.Random, 4000)) with { Read = Everything })
            .Load()
            .Links;
        Assert.That(links.Distinct().Count(), Is.EqualTo(links.Length).And.EqualTo(7.5 * 4000).Within(3).Percent);
        Assert.That(
            links.CountBy(link => link.Split('>')[0]).Select(page => page.Value).Distinct(),
            Is.EquivalentTo(Enumerable.Range(1, 15))
        );
    }

    private Job On(string path) => new(path) { Ranks = ranks };
}

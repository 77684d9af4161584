using System.Globalization;
using System.Text;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;

namespace PageRankMpi.Tests;

[TestFixture(1, 1)]
[TestFixture(1, 3)]
[TestFixture(4, 2)]
internal sealed class EdgeListTests(int ranks, int threads)
{
    [TestCase("1 2\n2 3\n", "1>2 2>3")]
    [TestCase("# c\n% c\n\n  1\t 2 \r\n\r\n2 3 # why\n", "1>2 2>3")]
    [TestCase("1 2\r2 3\r", "1>2 2>3")]
    [TestCase("\uFEFF1,2\n2, 3\n,\n", "1>2 2>3")]
    [TestCase("Links of a site\n\nTarget;Source\n2;1\n3;2\n", "1>2 2>3")]
    [TestCase("u v\n1 2\n2 3\n", "1>2 2>3")]
    [TestCase("007 7\n7 -7\n", "007>7 7>-7")]
    [TestCase("18446744073709551616 5000000000\n", "18446744073709551616>5000000000")]
    [TestCase("2000000000 3\n", "2000000000>3")]
    [TestCase("%C3%81 b\n%date of export\n", "%C3%81>b")]
    [TestCase("New York\tLos Angeles\n", "New York>Los Angeles")]
    [TestCase("source,target\n\"a,\"\"1\"\"\",\"b\nc\"\n#x,y\n", "#x>y a,\"1\">b\nc")]
    [TestCase("http://a/x,y http://b/\n", "http://a/x,y>http://b/")]
    [TestCase("source target\ntarget sink\n", "source>target target>sink")]
    [TestCase("1 2 {'weight': 3}\n2 3 {}\n", "1>2 2>3")]
    [TestCase("% sym unweighted\n1 2\n", "1>2 2>1")]
    [TestCase("1 2 3 4\n2\n3 1\n", "1>2 1>3 1>4 3>1")]
    [TestCase("a\u00A0,\u00A0b\n", "a>b")]
    [TestCase("source\ttarget\n\"a\nb\"\tc\n", "a\nb>c")]
    [TestCase("linking,linked\nhttp://a,http://b\nhttp://b,http://a\n", "http://a>http://b http://b>http://a")]
    [TestCase("# Undirected graph: g.txt\n1 2\n", "1>2 2>1")]
    [TestCase("a: b c\nb: a\n", "a>b a>c b>a")]
    public void Reads(string text, string links) =>
        Assert.That(string.Join(' ', On(Job.Of(text)).Load().Links), Is.EqualTo(links));

    [TestCase("a b 0.5\na b 2\nb c 0\nc a 1e3\n", "a>b:2.5 c>a:1000")]
    [TestCase("a;b;0,5\nb;a;1,5\n", "a>b:0.5 b>a:1.5")]
    [TestCase("1 2 0,5\n", "1>2:0.5")]
    [TestCase("Type,Source,Destination,Weight\nHyperlink,a,b,3\n", "a>b:3")]
    public void ReadsWeights(string text, string links) =>
        Assert.That(
            string.Join(' ', (On(Job.Of(text)) with { Read = new() { Weights = WeightUse.Require } }).Load().Links),
            Is.EqualTo(links)
        );

    [TestCase("1 2\n3\n", "line 2: found 1 field in '3'")]
    [TestCase("1 2\n1 3\n2 3 x\n", "line 3: found 3 fields")]
    [TestCase("Our,Links\nSource,Target\na,b\n", "--header yes or no")]
    [TestCase("% bip unweighted\n1 1\n", "bipartite")]
    [TestCase("New York Paris\n", "tabs between names")]
    [TestCase("1 2 3\n2 3\n", "--format adjacency")]
    [TestCase("a,b\n\"c,d\n", "line 2: found a quote that is never closed")]
    [TestCase("a,b\n,d\n", "line 2: found '' in column 1")]
    public void Refuses(string text, string message) =>
        Assert.That(On(Job.Of(text)).Refusal(), Does.Contain("graph.txt").And.Contain(message));

    [Test]
    public void WeightsOutOfRangeAreRefused(
        [Values("nan", "Infinity", "1e300", "1e-320", "x", "1,200")] string weight
    ) =>
        Assert.That(
            (On(Job.Of($"a b 1\nb c {weight}\n")) with { Read = new() { Weights = WeightUse.Require } }).Refusal(),
            Does.Contain($"line 2: found '{weight}'")
        );

    [Test]
    public void IgnoredWeightsAreNoted() =>
        Assert.That(On(Job.Of("a b 2\n")).Load().Notes, Has.Some.Contain("--weighted"));

    [Test]
    public void RulesApply()
    {
        Job job = On(Job.Of("a a\na b\n"));
        Assert.That(
            Links(new LinkRules { Undirected = true, Duplicates = Duplicates.Count }),
            Is.EqualTo("a>a a>b b>a")
        );
        Assert.That(Links(new LinkRules { Transpose = true, SelfLoops = SelfLoops.Drop }), Is.EqualTo("b>a"));

        string Links(LinkRules rules) => string.Join(' ', (job with { Read = new() { Rules = rules } }).Load().Links);
    }

    [Test]
    public void EncodingsGiveTheSameNames([Values("utf-16", "utf-16BE", "utf-32", "iso-8859-1")] string name)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.That(
            On(new Job(Places.Write([.. encoding.Preamble, .. encoding.GetBytes("café b\nb ü\n")]))).Load().Links,
            Is.EqualTo(new[] { "b>ü", "café>b" })
        );
    }

    [Test]
    public void ACodePageCanBeNamed()
    {
        Job job = On(new Job(Places.Write([0xE4, 0xE0, .. " b\n"u8])));
        Assert.That(job.Load().Notes, Has.Some.Contain("--encoding"));
        Assert.That(
            (job with { Read = new() { Encoding = "windows-1251" } }).Load().Links,
            Is.EqualTo(new[] { "да>b" })
        );
    }

    [Test]
    public void LargeFilesAreReadWhole([Values] bool names, [Values] bool gzip)
    {
        var random = new Random(3);
        string[] links = [.. Enumerable.Range(0, 60_000).Select(_ => $"{Page()}>{Page()}")];
        byte[] text = Encoding.UTF8.GetBytes(string.Join('\n', links).Replace('>', ' '));
        Seen seen = On(new Job(Places.Write(gzip ? Places.Gzip(text) : text))).Load();
        Assert.That(seen.Links.SequenceEqual(links.Distinct().Order(StringComparer.Ordinal)));
        Assert.That(
            seen.Pages.SequenceEqual(names ? seen.Pages.Order(StringComparer.Ordinal) : seen.Pages.OrderBy(long.Parse))
        );

        string Page() =>
            names
                ? $"http://example.test/pages/{random.Next(9000)}"
                : $"{random.Next(1_999_999_999) >> random.Next(31)}";
    }

    [Test]
    public void AThirdColumnIsReadAsTyped([Values(" ", "\t", ",")] string separator, [Values] bool weighted)
    {
        string[] thirds = ["1", "7", "042", "12345678", "999999999", "1000000000", "0.25", "1e3", "+3", "2.5E-1"];
        var random = new Random(5);
        var text = new StringBuilder($"source{separator}target{separator}weight\n");
        List<string> links = [];
        for (int target = 0; target < 3000; target++)
        {
            int source = random.Next(1_999_999_999) >> random.Next(31);
            string third = thirds[random.Next(thirds.Length)];
            text.AppendJoin(separator, source, target, third).Append(random.Next(4) == 0 ? "\r\n" : "\n");
            double weight = double.Parse(third, CultureInfo.InvariantCulture);
            links.Add(weighted ? $"{source}>{target}:{weight}" : $"{source}>{target}");
        }

        Job job = On(Job.Of(text.ToString())) with
        {
            Read = new() { Weights = weighted ? WeightUse.Require : WeightUse.Ignore },
        };
        Assert.That(job.Load().Links, Is.EqualTo(links.Order(StringComparer.Ordinal)));
    }

    [TestCase("0,1\n0,1\n1,2\n2,0\n", "0>1 1>2 2>0")]
    [TestCase("0,1\n1,2\n2,0\n", "1>2 2>0")]
    [TestCase("0,1,2\n1,2,5\n2,0,5\n0,1,2\n", "0>1 1>2 2>0")]
    [TestCase("0,1\na,b\n0,1\nb,a\n", "a>b b>a")]
    public void ALinkThatLooksLikeANumberedHeaderIsKept(string text, string links)
    {
        Job job = On(Job.Of(text)) with { Read = new() { Header = true } };
        Assert.That(string.Join(' ', job.Load().Links), Is.EqualTo(links));
    }

    [TestCase("1 2 3 4", false)]
    [TestCase("1 2", true)]
    [TestCase("1 2 -3", true)]
    [TestCase("1 2 3x", true)]
    public void ABadLineAmongThreeColumnsIsNamed(string bad, bool weighted)
    {
        IEnumerable<string> lines = Enumerable
            .Range(1, 60_000)
            .Select(line => line == 50_000 ? bad : $"{line * 7 % 997} {line % 991} {1 + line % 3}");
        Job job = On(Job.Of(string.Join('\n', lines))) with
        {
            Read = new() { Weights = weighted ? WeightUse.Require : WeightUse.Ignore },
        };
        Assert.That(job.Refusal(), Does.Contain("line 50000:"));
    }

    [Test]
    public void TheFirstBadLineIsNamed([Values] bool gzip)
    {
        byte[] text = Encoding.UTF8.GetBytes(
            string.Concat(
                Enumerable.Range(1, 200_000).Select(line => line is 70_001 or 190_000 ? "x\n" : $"{line} 1\n")
            )
        );
        Assert.That(On(new Job(Places.Write(gzip ? Places.Gzip(text) : text))).Refusal(), Does.Contain("line 70001:"));
    }

    [Test]
    public void ACutGzipFileIsRefused([Values(4, 100, 100_000)] int missing)
    {
        byte[] packed = Places.Gzip(
            Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, 200_000).Select(line => $"{line} 1\n")))
        );
        Assert.That(On(new Job(Places.Write(packed[..^missing]))).Refusal(), Does.Contain("cut short or damaged"));
    }

    private Job On(Job job) => job with { Ranks = ranks, Threads = threads };
}

using System.IO.Compression;
using System.Text;
using PageRankMpi.Formats;
using Parquet;
using Parquet.Schema;

namespace PageRankMpi.Tests;

/// <summary>Other tools' formats. The binary samples were written by SciPy and Python's own compressors.</summary>
[TestFixture(1)]
[TestFixture(3)]
internal sealed class ForeignFormatTests(int ranks)
{
    private const string GraphMl = """
        <?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="w" for="edge" attr.name="weight"><default>7</default></key>
        <key id="n" for="node" attr.name="name"/>
        <graph edgedefault="directed"><edge source="x" target="y"><data key="w">0.5</data></edge>
        <edge source="y" target="z" directed="false"/>
        <node id="x"><data key="n">a &amp; b</data></node><node id="y"/><node id="z"/>
        <node id="lone"/></graph></graphml>
        """;

    /// <summary>A text, its format, its pages and its links.</summary>
    private static readonly string[][] Texts =
    [
        [
            "%%MatrixMarket matrix coordinate real symmetric\n% c\n3 3 2\n2 1 0.5\n2 2 4\n",
            "mtx",
            "1 2 3",
            "1>2:0.5 2>1:0.5 2>2:4",
        ],
        ["%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n", "mtx", "1 2 3", "1>2"],
        ["%%MatrixMarket matrix array integer general\n2 2\n0\n5\n0\n0\n", "mtx", "1 2", "2>1:5"],
        ["% c\n4 2 011\n9 2 5\n9 1 5 4 6\n9\n9 2 6\n", "metis", "1 2 3 4", "1>2:5 2>1:5 2>4:6 4>2:6"],
        ["4 2\n2\n1 4\n\n2\n", "metis", "1 2 3 4", "1>2 2>1 2>4 4>2"],
        [
            "*Vertices 3\n1 \"a b\" 0.1 0.2\n2 c\n*Arcs\n1 2 2.5 c Red\n*Edgeslist\n2 3\n",
            "pajek",
            "a b c 3",
            "3>c:1 a b>c:2.5 c>3:1",
        ],
        ["*vertices 2\n*matrix\n0 3\n0 0\n", "pajek", "1 2", "1>2:3"],
        [
            "graph [ directed 1 node [ id 5 label \"caf&#233; "
                + "[x]\" graphics [ id 9 ] ]\nnode[id 2] edge [ source 5 target 2 value 3 ] ]",
            "gml",
            "café [x] 2",
            "café [x]>2:3",
        ],
        [
            "graph\n[\nnode [ id 1 label \"x\" ] node [ id 2 label \"x\" ] edge [ source 1 target 2 ] ]",
            "gml",
            "1 2",
            "1>2 2>1",
        ],
        [GraphMl, "graphml", "a & b y z lone", "a & b>y:0.5 y>z:7 z>y:7"],
        ["3\n1 2\n\n0\n", "graph-txt", "0 1 2", "0>1 0>2 2>0"],
        [
            "3 1\n1 http://a/\n2 http://b/\n3 http://c/\n2 1\n",
            "url-list",
            "http://a/ http://b/ http://c/",
            "http://b/>http://a/",
        ],
        [
            "1: http://b/ -> \n0: http://a/ -> 1 0\n",
            "links",
            "http://b/ http://a/",
            "http://a/>http://a/ http://a/>http://b/",
        ],
        ["3 3 2\n1 2 3 3\n3 1\n1 1\n", "crs", "1 2 3", "1>3:1 2>1:1"],
        [
            "Type,Source,Destination,Anchor\nHyperlink,http://a/,http://b/,\"x, \"\"y\"\"\nz\"\n",
            "edges",
            "http://a/ http://b/",
            "http://a/>http://b/",
        ],
    ];

    private static readonly string[] Binaries =
    [
        "csr.npz",
        "coo.npz",
        "labelled.mat",
        "surfer.mat",
        "problem.mat",
        "links.txt.xz",
        "links.txt.bz2",
    ];

    [Test]
    public void TextIsKnownByItsContents(
        [ValueSource(nameof(Texts))] string[] sample,
        [Values("\n", "\r\n", "\r")] string newline
    )
    {
        Seen seen = On(Places.Write(sample[0].Replace("\n", newline), "download")).Load();
        Assert.That(
            new[] { seen.Format, string.Join(' ', seen.Pages), string.Join(' ', seen.Links) },
            Is.EqualTo(sample[1..])
        );
    }

    [TestCase("csr.npz", "0>1:0.5 1>0:3 1>2:2")]
    [TestCase("csc.npz", "0>1:0.5 1>0:3 1>2:2")]
    [TestCase("coo.npz", "0>1:0.5 1>0:3 1>2:2")]
    [TestCase("labelled.mat", "a>b:0.5 b>a:3 b>café:2")]
    [TestCase("surfer.mat", "a>b:1 b>a:1 b>café:1")]
    [TestCase("problem.mat", "1>2:0.5 2>1:3 2>3:2")]
    [TestCase("links.txt.xz", "a>b b>c")]
    [TestCase("links.txt.bz2", "a>b b>c")]
    public void BinaryIsKnownByItsContents(string name, string links) =>
        Assert.That(
            string.Join(' ', On(Places.Write(File.ReadAllBytes(Places.Sample(name)), "download")).Load().Links),
            Is.EqualTo(links)
        );

    [Test]
    public void ZstdAndZipAreOpened()
    {
        using var zstd = new ZstdSharp.Compressor();
        string zip = Places.Fresh("g.zip");
        using (ZipArchive archive = ZipFile.Open(zip, ZipArchiveMode.Create))
        {
            archive.CreateEntryFromFile(Places.Write("about"), "README.txt");
            archive.CreateEntryFromFile(Places.Write("1 3 1\n"), "data/g.triplets");
        }

        Assert.That(On(Places.Write(zstd.Wrap("a b\n"u8).ToArray())).Load().Links, Is.EqualTo(new[] { "a>b" }));
        Assert.That(On(zip).Load().Pages, Is.EqualTo(new[] { "1", "2", "3" }));
    }

    [Test]
    public async Task ParquetColumnsAreFoundByName()
    {
        string path = Places.Fresh("g.parquet");
        DataField[] fields =
        [
            new DataField<float>("Weight"),
            new DataField<long?>("dst"),
            new DataField<string>("src"),
        ];
        await using (Stream file = File.Create(path))
        {
            await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file);
            foreach (string source in new[] { "a", "007" })
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                await group.WriteAsync<float>(fields[0], new[] { 0.5f }.AsMemory());
                await group.WriteAsync<long>(fields[1], new long?[] { 5_000_000_000 }.AsMemory());
                await group.WriteAsync(fields[2], new[] { source });
            }
        }

        Assert.That(On(path).Load().Links, Is.EqualTo(new[] { "007>5000000000:0.5", "a>5000000000:0.5" }));
        Assert.That(On(Places.Write(File.ReadAllBytes(path)[..^9], "g.parquet")).Refusal(), Does.Contain("damaged"));
    }

    [Test]
    public void ColumnsCanBeChosen()
    {
        Job job = On(Places.Write("when,page,cites,times\nMay,a,b,2\n"));
        Assert.That(job.Refusal(), Does.Contain("--source-column"));
        Assert.That(
            (job with { Read = job.Read with { Columns = new("Page", "3", "times") } }).Load().Links,
            Is.EqualTo(new[] { "a>b:2" })
        );
        Assert.That((
                job with
                {
                    Read = new() { Columns = new("3", "2"), Header = true },
                }
            ).Load().Links, Is.EqualTo(new[] { "b>a" }));
        Assert.That(
            (job with { Read = new() { Columns = new("page", "typo") } }).Refusal(),
            Does.Contain("found the columns 'when'")
        );
    }

    [TestCase(
        "g.mtx",
        "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n",
        "line 2: found 1 entries in the file, expected 2"
    )]
    [TestCase(
        "g.mtx",
        "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 4\n",
        "line 3: found '4', expected an index from 1 to 3"
    )]
    [TestCase("g.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 4 0\n", "as many columns")]
    [TestCase(
        "g.mtx",
        "%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 0\n",
        "expected at most 50,000,000"
    )]
    [TestCase("g.net", "*Vertices 2000000000\n1 a\n", "expected at most 50,000,000")]
    [TestCase("g.graph", "2000000000 0\n", "expected at most 50,000,000")]
    [TestCase("g.graph", "3 1\n2\n3\n\n", "do not pair up")]
    [TestCase("g.graph-txt", "3\n1\n", "found the end of the file, expected the line of page 1")]
    [TestCase("g.gml", "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: found a link to '2'")]
    [TestCase("g.gml", "graph [ node [ id 1 ]", "found the end of the file")]
    [TestCase(
        "g.xml",
        "<!DOCTYPE graphml [<!ENTITY e SYSTEM \"no-such-file\">]><graphml><graph><node id=\"&e;\"/></graph></graphml>",
        "undeclared entity"
    )]
    [TestCase("g.dat", "2 2\n1 http://a/\n2 http://b/\n1 2\n", "link 2 of 2")]
    [TestCase("g.txt", "<!DOCTYPE html>\n<title>Not Found</title>\n", "XML or HTML")]
    public void Refuses(string name, string text, string message) =>
        Assert.That(On(Places.Write(text, name)).Refusal(), Does.Contain(name).And.Contain(message));

    [TestCase("formats/GD01_b.mtx", 18, 37)]
    [TestCase("formats/chesapeake.mtx", 39, 340)]
    [TestCase("formats/foodweb-baydry.konect", 128, 2137)]
    [TestCase("formats/lesmis.graph", 77, 508)]
    [TestCase("formats/alphabet.edgelist", 5, 4)]
    [TestCase("formats/celegansneural.gml", 297, 2345)]
    [TestCase("formats/links.net", 4, 7)]
    [TestCase("formats/graphml-yed.xml", 3, 2)]
    public void PublicSamplesHaveTheirPublishedSize(string name, int pages, int links)
    {
        Seen seen = On(Places.Data(name)).Load();
        Assert.That((seen.Pages.Length, seen.Links.Length), Is.EqualTo((pages, links)));
    }

    [TestCase("cs-stanford.mat", "cs-stanford")]
    [TestCase("hollins.dat", "hollins")]
    [TestCase("cnr-2000.graph", "cnr-2000")]
    [TestCase("cnr-2000.graph-txt.gz", "cnr-2000")]
    public void PublicCrawlsGiveTheExpectedScores(string name, string graph) =>
        Assert.That(
            new Job(Places.Data($"graphs/{name}")) { Ranks = ranks }
                .Rank()
                .ErrorFrom(RealGraphTests.Expected(graph, 0.85)),
            Is.LessThan(1e-10)
        );

    [Test]
    public void MutatedFilesAreReadOrRefusedButNeverCrash()
    {
        var random = new Random(ranks);
        byte[][] samples =
        [
            .. Texts.Select(sample => Encoding.UTF8.GetBytes(sample[0])),
            .. Binaries.Select(name => File.ReadAllBytes(Places.Sample(name))),
            "a: b c\nb: a\n"u8.ToArray(),
        ];
        int refused = 0;
        int trials = 0;
        foreach (byte[] sample in samples)
        {
            for (int trial = 0; trial < (ranks == 1 ? 250 : 25); trial++, trials++)
                refused += IsRefused(Places.Write(ParserFuzzTests.Mutated(sample, random))) ? 1 : 0;
        }

        Assert.That(refused, Is.InRange(trials / 4, trials - 1));
    }

    [Test]
    public void RandomBitsAreNoBvGraph()
    {
        var random = new Random(ranks);
        for (int trial = 0; trial < 200; trial++)
        {
            byte[] bits = new byte[random.Next(1, 60)];
            random.NextBytes(bits);
            string path = Places.Write(bits, "g.graph");
            File.WriteAllText(
                Path.ChangeExtension(path, ".properties"),
                "nodes=40\narcs=300\nwindowsize=7\nminintervallength=2\n"
            );
            Assert.That(IsRefused(path), $"trial {trial}");
        }
    }

    private bool IsRefused(string path) => ParserFuzzTests.IsRefused(path, format: null, ranks);

    private Job On(string path) =>
        new(path)
        {
            Ranks = ranks,
            Read = new() { Weights = WeightUse.IfPresent },
        };
}

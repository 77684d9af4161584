using System.Formats.Tar;
using System.Text;
using PageRankMpi.Formats;

namespace PageRankMpi.Tests;

/// <summary>Formats that describe a whole graph. The MAT samples were written by SciPy, hdf5storage and h5py.</summary>
[TestFixture(1)]
[TestFixture(3)]
internal sealed class GraphDocumentTests(int ranks)
{
    private const string Matrix = "%%MatrixMarket matrix coordinate unsigned-integer general\n2 2 1\n2 1 7\n";

    private const string Gexf = """
        <gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed">
        <attributes class="edge"><attribute id="0" title="weight"/></attributes>
        <nodes><node id="1" label="a"/><node id="2" label="b"/><node id="3" label="lone"/></nodes>
        <edges><edge source="1" target="2" weight="2" type="mutual"/>
        <edge source="2" target="2"><attvalues><attvalue for="0" value="5"/></attvalues></edge></edges></graph></gexf>
        """;

    private const string Dot = """
        /* a -> z */ digraph "my site" { rankdir=LR; node [shape=box] // b -> z
        a:n -> {b "c" + "d"} -> e [color=red, weight=1e-05]
        subgraph s { edge [weight=3] e -> a; lone [label=<<b>x</b>>] }
        b -> "say \"x\"" }
        """;

    private const string GraphMl = """
        <graphml><key id="v" for="edge" attr.name="value"/><key id="w" for="node" attr.name="weight"/>
        <key id="l" for="node" attr.name="label"/><key id="n" for="node" attr.name="name"/><graph>
        <node id="1"><data key="l">only</data><data key="n">a<![CDATA[&]]>b</data></node>
        <node id="2"><data key="n">c</data><data key="w">9</data></node>
        <edge source="1" target="2"><data key="w">2</data><data key="v">99</data>
        <graph><edge source="2" target="1"><data key="w">3</data></edge></graph></edge></graph></graphml>
        """;

    /// <summary>A text, its format, its pages and its links.</summary>
    public static readonly string[][] Texts =
    [
        [Gexf, "gexf", "a b lone", "a>b:2 b>a:2 b>b:5"],
        [Dot, "dot", "a b cd e lone say \"x\"", "a>b:1E-05 a>cd:1E-05 b>e:1E-05 b>say \"x\":1 cd>e:1E-05 e>a:3"],
        ["strict graph { a -- b [weight=2]; b -- a [weight=4] }", "dot", "a b", "a>b:4 b>a:4"],
        ["digraph{0 [name=a] 1 [name=b] 0->1}", "dot", "a b", "a>b"],
        [GraphMl, "graphml", "a&b c", "a&b>c:2 c>a&b:3"],
        [
            """
                {"links":[{"source":"a","target":"b","weight":2}],
                "nodes":[{"id":"a"},{"id":"b"},{"id":"c"}],"directed":false}
                """,
            "json",
            "a b c",
            "a>b:2 b>a:2",
        ],
        [
            """{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0,"value":3}]}""",
            "json",
            "a b",
            "b>a:3",
        ],
        ["""{"nodes":[{"id":"a"},{"id":"b"}],"edges":[{"source":1,"target":0}]}""", "json", "a b", "b>a"],
        ["""{"elements":[{"data":{"source":"7","target":"7"}},{"data":{"id":"7","name":"a"}}]}""", "json", "a", "a>a"],
        ["a b 2\nc {'weight': np.float64(0.5)}\nd {}\nd 0\n", "multiline", "a b c d", "a b>c:0.5 a b>d:1"],
        ["My network\n*Vertices 3\n*Arcslist\n1 -2 3\n", "pajek", "1 2 3", "1>2 1>3"],
        ["*Vertices 2\n*Matrix\n0 3 4 0\n", "pajek", "1 2", "1>2:3 2>1:4"],
        ["*Vertices 3 1\n*Matrix\n0 5\n", "pajek", "1 2 3", "1>3:5 3>1:5"],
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

    [TestCase("digraph { a -- b }", "line 1: found '--', expected '->' in a digraph")]
    [TestCase("digraph { a -> b\n", "found the end of the file")]
    [TestCase("digraph { a } digraph { b }", "a single graph")]
    [TestCase(
        "digraph { a -> b [weight=1]\nb -> a [value=2] }",
        "line 2: found edges with a 'weight' and edges with only"
    )]
    [TestCase("{\"nodes\":[{\"id\":1}],\n\"links\":[{\"source\":1,\"target\":0}]}", "line 2: found a link to '0'")]
    [TestCase("{\"nodes\":[{\"id\":1}],\"adjacency\":[[]]}", "no list of 'links'")]
    [TestCase("<gexf><graph><edge source='a'/></graph></gexf>", "the attribute target")]
    [TestCase("*Vertices 2\n*Matrix\n0 1 0\n", "2 rows of 2 numbers")]
    public void Refuses(string text, string message) =>
        Assert.That(On(Places.Write(text)).Refusal(), Does.Contain(message));

    [Test]
    public void TheWeightCanBeChosen()
    {
        Job job = On(Places.Write("digraph { a -> b [weight=1, value=2, visits=3] }"));
        Assert.That(job.Load().Notes, Has.Some.Contain("--weight-column"));
        Assert.That(
            (job with { Read = job.Read with { Columns = new(Weight: "visits") } }).Load().Links,
            Is.EqualTo(new[] { "a>b:3" })
        );
    }

    [TestCase("windows-1251", "Москва")]
    [TestCase("ISO-8859-15", "€uro")]
    public void XmlIsReadInItsDeclaredEncoding(string encoding, string name)
    {
        string text =
            $"<?xml version='1.0' encoding='{encoding}'?><graphml><graph><node id='{name}'/></graph></graphml>";
        byte[] bytes = CodePagesEncodingProvider.Instance.GetEncoding(encoding)!.GetBytes(text);
        Assert.That(On(Places.Write(bytes)).Load().Pages, Is.EqualTo(new[] { name }));
    }

    [Test]
    public void MatNamesAreNoNotesAndKeepTheirEmoji([Values("v73.mat", "texts.mat")] string sample)
    {
        Job job = On(Places.Sample(sample));
        Assert.That(job.Load().Links, Is.EqualTo(new[] { "a😀>b:0.5", "b>a😀:3", "b>café:2" }));
        Assert.That(
            (job with { Read = new() { Variable = "A,none" } }).Load().Pages,
            Is.EqualTo(new[] { "1", "2", "3" })
        );
    }

    /// <summary>The executable is compiled ahead of time, and must hold what PureHDF reaches by reflection.</summary>
    [Test]
    public void TheExecutableReadsHdf5() =>
        Assert.That(Command.Run("rank", Places.Sample("v73.mat")).Output, Does.Contain("café"));

    [TestCase("False", "0>1:5")]
    [TestCase("True", "1>0:5")]
    public void ANumPyMatrixIsReadInItsOwnOrder(string byColumns, string link) =>
        Assert.That(On(Places.Write(Npy(byColumns))).Load().Links, Is.EqualTo(new[] { link }));

    [Test]
    public void MatrixMarketMayHaveLongComments([Values] bool packed)
    {
        string comments = string.Concat(Enumerable.Repeat("% a long history\n", 20_000));
        byte[] text = Encoding.UTF8.GetBytes(Matrix.Replace("general\n", $"general\n{comments}"));
        Assert.That(On(Places.Write(packed ? Places.Gzip(text) : text)).Load().Links, Is.EqualTo(new[] { "2>1:7" }));
    }

    [Test]
    public void ASuiteSparseArchiveNamesItsPages([Values] bool namesFirst)
    {
        (string, string)[] files = [("g/g.mtx", Matrix), ("g/g_b.mtx", "other"), ("g/g_nodename.txt", "a\nb c\n")];
        byte[] archive = Tar(namesFirst ? [.. files.Reverse()] : files);
        Assert.That(On(Places.Write(Places.Gzip(archive), "g.tar.gz")).Load().Links, Is.EqualTo(new[] { "b c>a:7" }));
    }

    [Test]
    public void AnArchiveOfTwoGraphsIsRefused() =>
        Assert.That(
            On(Places.Write(Tar(("a.txt", "a b\n"), ("b.txt", "b c\n")))).Refusal(),
            Does.Contain("'a.txt' and 'b.txt'")
        );

    public static byte[] Npy(string byColumns)
    {
        byte[] header = Encoding.ASCII.GetBytes(
            $"{{'descr': '|u1', 'fortran_order': {byColumns}, 'shape': (2, 2), }}\n"
        );
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, 0, 5, 0, 0];
    }

    public static byte[] Tar(params (string Name, string Text)[] files)
    {
        using var archive = new MemoryStream();
        using (var writer = new TarWriter(archive, TarEntryFormat.Ustar))
        {
            foreach ((string name, string text) in files)
            {
                using var data = new MemoryStream(Encoding.UTF8.GetBytes(text));
                writer.WriteEntry(
                    new UstarTarEntry(TarEntryType.RegularFile, name)
                    {
                        DataStream = data,
                        ModificationTime = DateTimeOffset.UnixEpoch,
                    }
                );
            }
        }

        return archive.ToArray();
    }

    private Job On(string path) =>
        new(path)
        {
            Ranks = ranks,
            Read = new() { Weights = WeightUse.IfPresent },
        };
}

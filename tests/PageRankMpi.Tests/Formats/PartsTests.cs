using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using Parquet;
using Parquet.Schema;

namespace PageRankMpi.Tests;

[TestFixture(1, 1)]
[TestFixture(3, 2)]
internal sealed class PartsTests(int ranks, int threads)
{
    [TestCase("1 2\n|2 3\n3 1\n", "")]
    [TestCase("1 2|2 3|3 1", "")]
    [TestCase("|1\t2\n||2\t3\n3\t1\n", ".txt")]
    [TestCase("\n|1\t2\n|2\t3\n3\t1\n", ".txt.gz")]
    [TestCase("# one\n|1 2\n2 3\n|# two\r\n3 1\r\n", ".txt")]
    [TestCase("src,dst\n1,2\n|src,dst\n2,3\n3,1\n", ".csv")]
    [TestCase("foo,bar\n|foo,bar\n1,2\n|\uFEFFfoo,bar\n2,3\n3,1\n|foo,bar\n", ".csv.gz")]
    [TestCase("target,source\n2,1\n|3,2\n1,3\n", ".csv")]
    [TestCase("1 2\n|2 3\n3 1\n", ".adj")]
    [TestCase("1 pp 2\n|2 pp 3\n3 pp 1\n", ".sif")]
    [TestCase("1 2 1\n|2 3 1\n3 1 1\n", ".ijv")]
    [TestCase("{\"src\":1,\"dst\":2}\n|{\"dst\":3,\"src\":2}\n{\"src\":3,\"dst\":1}\n", ".json")]
    public void PartsAreOneGraph(string texts, string extension) =>
        Assert.That(On(Folders.OfParts(texts, extension)).Load().Links, Is.EqualTo("1>2 2>3 3>1".Split(' ')));

    [Test]
    public void ALineThatStartsEveryPartIsAHeader() =>
        Assert.That(On(Folders.OfParts("foo,bar\na,b\n|foo,bar\nb,c\n")).Load().Pages, Is.EqualTo("a b c".Split(' ')));

    [Test]
    public void ALinkThatStartsEveryPartIsNoHeader() =>
        Assert.That(On(Folders.OfParts("a b\nb c\n|a b\nc a\n")).Load().Links, Is.EqualTo("a>b b>c c>a".Split(' ')));

    [TestCase("", "1>2 2>3 3>4")]
    [TestCase("/*.gz", "1>2")]
    [TestCase("/day=*/?.txt", "2>3 3>4")]
    public void FoldersAndPatternsSkipWhatIsNoData(string pattern, string links)
    {
        string folder = Folders.With(
            ("a.txt.gz", "1 2\n"),
            ("day=1/b.txt", "2 3\n"),
            ("day=2/c.txt", "3 4\n"),
            ("_SUCCESS", ""),
            ("_temporary/x.txt", "8 9\n"),
            (".a.gz", "8 9\n"),
            ("README.md", "some words of prose\n")
        );
        Assert.That(On(folder + pattern).Load().Links, Is.EqualTo(links.Split(' ')));
    }

    [TestCase("1 2\n2 3\n|3 4\n4 5\n5\n", ".gz", "part-1.gz, line 3: found 1 field")]
    [TestCase("src,dst\n1,2\n|dst,src\n2,3\n", ".csv", "part-1.csv, line 1: found 'dst,src', expected the columns")]
    [TestCase("src,dst\n1,2\n|src,dst,w\n2,3,1\n", ".csv", "part-1.csv, line 1")]
    [TestCase("1,2\n2,3\n|src,dst\n2,3\n", ".csv", "part-1.csv, line 1")]
    [TestCase("1 2\n2 3\n|3 4 5\n", "", "part-1, line 1")]
    [TestCase("1 2\n2 3\n|3,4\n", "", "part-1, line 1")]
    [TestCase("# source target\n1 2\n|# target source\n3 4\n", "", "part-1, line 2")]
    [TestCase("0\t1\n1\t0\n|0\thome\n1\tabout\n", "", "part-1, line 1")]
    [TestCase("1 pp 2\n|2 pp 3\n3 pp\n", ".sif", "part-1.sif, line 2")]
    [TestCase("digraph { a -> b }|digraph { b -> c }", ".dot", "holds a whole graph")]
    public void FaultsNameThePart(string texts, string extension, string message) =>
        Assert.That(On(Folders.OfParts(texts, extension)).Refusal(), Does.Contain(message));

    [Test]
    public void ACompressedPartIsRefusedWhereverItIsCut()
    {
        string folder = Folders.OfParts("1 2\n|2 3\n3 4\n", ".gz");
        string part = Path.Join(folder, "part-1.gz");
        byte[] whole = File.ReadAllBytes(part);
        for (int length = 0; length < whole.Length; length++)
        {
            File.WriteAllBytes(part, whole[..length]);
            Assert.That(On(folder).Refusal(), Does.Contain("part-1.gz: the file is cut short"), $"{length} bytes");
        }
    }

    [Test]
    public void APlainPartOfAFinishedJobMustEndItsLine() =>
        Assert.That(
            On(Folders.With(("part-0", "1 2\n"), ("part-1", "2 3\n3 4"), ("_SUCCESS", ""))).Refusal(),
            Does.Contain("part-1, line 2").And.Contain("cut short")
        );

    [Test]
    public void AFolderOfTablesIsRefused() =>
        Assert.That(On(Folders.With(("edges/a", "0 1\n"), ("vertices/a", "0 x\n"))).Refusal(), Does.Contain("folder"));

    [Test]
    public void ALargePlainPartIsSliced()
    {
        const int Lines = 300_000;
        string large = string.Concat(Enumerable.Range(0, Lines).Select(page => $"{page} {page + 1}\n"));
        Assert.That(On(Folders.OfParts($"5 3\n|{large}")).OnGraph(graph => graph.Links), Is.All.EqualTo(Lines + 1));
        Assert.That(On(Folders.OfParts($"5 3\n|{large}7\n")).Refusal(), Does.Contain($"part-1, line {Lines + 1}:"));
    }

    [Test]
    public async Task ParquetPartsMustAgree()
    {
        string folder = Folders.With(("_SUCCESS", ""));
        await WriteParquet("a", "src", "dst", 1, 2);
        await WriteParquet("b", "src", "dst", 2, 3);
        Assert.That(On(folder).Load().Links, Is.EqualTo("1>2 2>3".Split(' ')));
        await WriteParquet("c", "dst", "src", 3, 4);
        Assert.That(On(folder).Refusal(), Does.Contain("found the columns"));

        async Task WriteParquet(string name, string first, string second, int from, int to)
        {
            var schema = new ParquetSchema(new DataField<int>(first), new DataField<int>(second));
            using Stream file = File.Create(Path.Join(folder, $"{name}.parquet"));
            await using ParquetWriter writer = await ParquetWriter.CreateAsync(schema, file);
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync<int>(schema.DataFields[0], new[] { from }.AsMemory());
            await group.WriteAsync<int>(schema.DataFields[1], new[] { to }.AsMemory());
        }
    }

    [TestCase("9 1 1 1 1 1 1 1 1 1", 9)]
    [TestCase("5 5 1 1 4 4", 10)]
    public void PartsAreSharedBySize(string sizes, long heaviest)
    {
        List<Piece> pieces =
        [
            .. sizes.Split(' ').Select((size, part) => new Piece(new Part("", long.Parse(size)), part, 0, 1)),
        ];
        List<Piece>[] shares = PartSharing.Divide(pieces, 2);
        Assert.That(shares.SelectMany(share => share), Is.EquivalentTo(pieces));
        Assert.That(shares.Max(share => share.Sum(piece => piece.Bytes)), Is.EqualTo(heaviest));
    }

    [Test]
    public void ProgressRisesToTheEnd()
    {
        List<string> lines = [];
        Job job = new(Folders.OfParts("1 2\n|2 3\n", ".gz")) { Read = new ReadOptions { Progress = lines.Add } };
        job.Load();
        Assert.That(lines[^1], Is.EqualTo($"reading {job.Path}: 100%"));
    }

    private Job On(string path) => new(path) { Ranks = ranks, Threads = threads };
}

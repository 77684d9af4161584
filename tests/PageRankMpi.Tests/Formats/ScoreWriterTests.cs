using System.Globalization;
using System.IO.Compression;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Scores;

namespace PageRankMpi.Tests;

/// <summary>The sort across ranks and the ways of writing it, against LINQ's stable sort and .NET's digits.</summary>
internal sealed class ScoreWriterTests
{
    /// <summary>Enough for two rounds on three ranks.</summary>
    private const int Pages = 200_000;

    private static readonly Dictionary<string, Func<long, double>> Spreads = new()
    {
        ["heavy tail"] = page => 1e-7 / (1e-6 + new SplitMix(1, page).Fraction()),
        ["mostly ties"] = page => page % 9 == 0 ? new SplitMix(2, page).Fraction() : 1e-6 * (page % 4),
        ["all equal"] = _ => 1.0 / Pages,
        ["rising by a bit"] = page => BitConverter.Int64BitsToDouble(0x3F00_0000_0000_0000 + page),
    };

    [TestCase("heavy tail", 1, 1, "scores.tsv")]
    [TestCase("heavy tail", 3, 1, "scores.tsv")]
    [TestCase("heavy tail", 2, 2, "ranks/")]
    [TestCase("mostly ties", 1, 3, "ranks/")]
    [TestCase("mostly ties", 5, 1, "scores.tsv.gz")]
    [TestCase("mostly ties", 3, 1, "ranks/")]
    [TestCase("all equal", 4, 1, "scores.tsv")]
    [TestCase("rising by a bit", 2, 1, "ranks/")]
    public void TheTextIsTheSameOnAnyRanks(string spread, int ranks, int threads, string name)
    {
        string path = Places.Fresh(name);
        Job job = Job.Of($"%%MatrixMarket matrix coordinate pattern general\n{Pages} {Pages} 1\n1 2\n");
        job = job with { Ranks = ranks, Threads = threads };
        Write(job, Spreads[spread], path);
        IEnumerable<string> lines = Enumerable
            .Range(0, Pages)
            .OrderByDescending(page => Spreads[spread](page))
            .Select(page => string.Create(CultureInfo.InvariantCulture, $"{page + 1}\t{Spreads[spread](page)}\n"));
        Assert.That(Body(path), Is.EqualTo(string.Concat(lines)));
    }

    [Test]
    public void PartsReplaceEarlierOnesAndNothingElse()
    {
        string path = Places.Fresh("ranks/");
        Write(Job.Of("a b\n") with { Ranks = 4 }, page => page, path);
        Assert.That(Body(path), Is.EqualTo("b\t1\na\t0\n"));
        File.WriteAllText(Path.Join(path, "notes.txt"), "");
        Write(Job.Of("c d\n") with { Ranks = 2 }, page => -page, path);
        Assert.That(Body(path), Is.EqualTo("c\t0\nd\t-1\n"));
        Assert.That(
            Directory.GetFileSystemEntries(path).Select(Path.GetFileName),
            Is.EquivalentTo(["part-00000.tsv", "part-00001.tsv", "_SUCCESS", "notes.txt"])
        );
    }

    [Test]
    public void PartsOfOtherDataAreNotReplaced([Values("part-00000.tsv", "part-00000.gz")] string name)
    {
        string part = Places.Write("a\tb\n", name);
        string folder = Path.GetDirectoryName(part) + "/";
        var refusal = Assert.Throws<InputException>(() => _ = new ScoreOutput(new SingleProcess(), folder));
        Assert.That(refusal.Message, Does.Contain($"found {name}, which is other data"));
        Assert.That(Directory.GetFileSystemEntries(folder), Is.EqualTo(new[] { part }));
    }

    [Test]
    public void TiesAreOrderedByPageNumbersBeyond32Bits()
    {
        int[][] cuts = ThreadWorld.Run(2, 1, machine =>
        {
            // Cut to 32 bits, rank 1's numbers would come before rank 0's.
            using var scores = new NativeArray<double>([0.5, 0.5, 0.5]);
            using var sorted = new SortedScores(scores, machine.Team);
            var first = new PageId((5L << 32) - 3 + 3 * machine.World.Rank);
            return GlobalOrder.Locate(machine.World, sorted, first, [0, 2, 4, 6]);
        });
        Assert.That(cuts, Is.EqualTo(new int[][] { [0, 2, 3, 3], [0, 0, 1, 3] }));
    }

    /// <summary>The lines of a file or of a finished folder, without their headers.</summary>
    public static string Body(string path)
    {
        if (Directory.Exists(path))
        {
            Assert.That(Path.Join(path, "_SUCCESS"), Does.Exist);
            return string.Concat(Directory.GetFiles(path, "part-*").Order(StringComparer.Ordinal).Select(Body));
        }

        using Stream file = File.OpenRead(path);
        bool packed = Path.GetExtension(path) == ".gz";
        using var reader = new StreamReader(packed ? new GZipStream(file, CompressionMode.Decompress) : file);
        Assert.That(reader.ReadLine(), Is.EqualTo("page\tscore"));
        return reader.ReadToEnd();
    }

    private static void Write(Job job, Func<long, double> scoreOf, string path) =>
        job.OnGraph(graph =>
        {
            IEnumerable<double> own = Enumerable
                .Range(0, graph.Rows)
                .Select(row => scoreOf(graph.OriginOf(row).Number));
            using var scores = new NativeArray<double>([.. own]);
            new ScoreOutput(graph.Machine.World, path).Write(graph, scores);
            return 0;
        });
}

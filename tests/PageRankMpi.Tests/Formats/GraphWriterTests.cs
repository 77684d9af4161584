using System.IO.Compression;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;

namespace PageRankMpi.Tests;

internal sealed class GraphWriterTests
{
    /// <summary>Writes a job's graph on its ranks, and returns the file's path.</summary>
    public static string Convert(Job job, string name)
    {
        string path = Places.Fresh(name);
        job.OnGraph(graph =>
        {
            using var share = new LoadedShare(graph, graph.Labels);
            return Write(share, path);
        });
        return path;
    }

    [Test]
    public void ConvertWritesTheSameOnAnyRanks(
        [Values("g.prg", "g.edges", "g.csv.gz", "g.adj", "g.mtx", "g.ijv", "g.crs", "g.links")] string name,
        [Values("", "page")] string prefix
    )
    {
        var random = new Random(1);
        IEnumerable<string> lines = Enumerable
            .Range(0, 300)
            .Select(_ => $"{prefix}{random.Next(3, 30)} {prefix}{random.Next(3, 40)} 0.5\n");
        Job job = Job.Of(string.Concat(lines)) with
        {
            Read = new ReadOptions
            {
                Weights = WeightUse.Require,
                Rules = new LinkRules { Duplicates = Duplicates.Count },
            },
        };
        Assert.That(Bytes(Convert(job with { Ranks = 3 }, name)), Is.EqualTo(Bytes(Convert(job, name))));
    }

    /// <summary>One rank writes a .prg file by another route than several, and this one has several blocks.</summary>
    [TestCase("g.prg", 200_000)]
    [TestCase("g.prg", 2)]
    [TestCase("g.edges.gz", 5000)]
    [TestCase("g.crs", 5000)]
    public void GenerateWritesTheSameOnAnyRanks(string name, int pages)
    {
        Assert.That(Generated(3).AsSpan().SequenceEqual(Generated(1)));

        byte[] Generated(int ranks)
        {
            string path = Places.Fresh(name);
            ThreadWorld.Run(ranks, 1, machine =>
            {
                using var share = new WholeGraphShare(machine, Generator.Create(GeneratorKind.Hosts, pages, 1));
                return Write(share, path);
            });
            return Bytes(path);
        }
    }

    [Test]
    public void HostsHaveTheShapeOfCommonCrawlAndRankUnderTheirNames()
    {
        string folder = Places.Fresh("hosts") + "/";
        string scores = Places.Fresh("scores.tsv");
        Succeed("generate", "hosts", "--pages", "20000", "--parts", "5", "--output", folder);
        string info = Succeed("info", $"{folder}edges", "--names", $"{folder}vertices");
        Assert.That(
            info,
            Does.Match(@"pages +20000\n").And.Match(@"\(8[5-8]\.\d%\)").And.Match(@"mean degree +[45]\.")
        );

        string seed = new Job($"{folder}edges") { Read = new() { Names = $"{folder}vertices" } }
            .Load()
            .Pages[12_345];
        Succeed([
            "rank",
            .. Directory.GetFiles($"{folder}edges"),
            "--names",
            $"{folder}vertices",
            "--seed",
            seed,
            "--output",
            scores,
        ]);
        Assert.That(Job.ReadScores(scores), Has.Count.EqualTo(20_000));
        Assert.That(Job.ReadScores(scores).MaxBy(page => page.Value).Key, Is.EqualTo(seed));

        static string Succeed(params string[] words)
        {
            Outcome outcome = Command.Under("mpich", 2, words).Run();
            Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
            return outcome.Output;
        }
    }

    private static string? Write(OutShare share, string path) =>
        GraphFormats.WriterFor(path)(share, share.World.Rank == 0 ? new OutputFile(path) : null);

    private static byte[] Bytes(string path)
    {
        using Stream file = File.OpenRead(path);
        using Stream plain = Path.GetExtension(path) == ".gz" ? new GZipStream(file, CompressionMode.Decompress) : file;
        return InputFile.ReadAll(plain).ToArray();
    }
}

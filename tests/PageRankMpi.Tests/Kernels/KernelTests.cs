using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Kernels;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

/// <summary>Graphs large enough for many windows, long rows and threads.</summary>
internal sealed class KernelTests
{
    public static string Generated(GeneratorKind kind, int pages)
    {
        string path = Places.Fresh("graph.prg");
        PrgWriter.Write(Generator.Create(kind, pages, 1), new OutputFile(path));
        return path;
    }

    /// <summary>Power by pushing along the generator's links, where the product pulls along stored ones.</summary>
    public static Dictionary<string, double> Pushed(GeneratorKind kind, int pages, double alpha, int steps)
    {
        var generator = Generator.Create(kind, pages, 1);
        using var links = new Graphs.LinkList(weighted: false);
        int[][] targets =
        [
            .. Enumerable
                .Range(0, pages)
                .Select(page =>
                {
                    generator.Read(page, links);
                    return links.Links.Span.ToArray().Select(link => link.Target).ToArray();
                }),
        ];
        double[] x = [.. Enumerable.Repeat(1.0 / pages, pages)];
        for (int step = 0; step < steps; step++)
        {
            double[] next = new double[pages];
            Array.Fill(next, (1 - alpha + alpha * x.Where((_, page) => targets[page].Length == 0).Sum()) / pages);
            for (int page = 0; page < pages; page++)
            {
                double share = alpha * x[page] / targets[page].Length;
                foreach (int target in targets[page])
                    next[target] += share;
            }

            x = next;
        }

        return SmallGraph.Named(x);
    }

    [TestCase(GeneratorKind.Web, 600_001, 1)]
    [TestCase(GeneratorKind.Rmat, 30_003, 3)]
    [TestCase(GeneratorKind.Random, 20_480, 2)]
    public void StepsAgreeWithPushing(GeneratorKind kind, int pages, int ranks)
    {
        Job job = new(Generated(kind, pages))
        {
            Ranks = ranks,
            Threads = 2,
            Options = new() { Method = Methods.Power, Iterations = 3 },
        };
        Assert.That(job.Rank().ErrorFrom(Pushed(kind, pages, 0.85, 3)), Is.LessThan(1e-11));
    }

    [Test]
    public void InstructionSetsAndThreadsChangeNoBit([Values("power", "arnoldi")] string method)
    {
        var job = new Job(Generated(GeneratorKind.Web, 50_000));
        double[][] runs =
        [
            .. Enum.GetValues<SimdLevel>()
                .Select((level, index) => (
                            job with
                            {
                                Threads = 1 + index,
                                Options = new()
                                {
                                    Method = Methods.Named(method),
                                    Simd = level,
                                    Tolerance = 1e-6,
                                },
                            }
                        ).Rank().Scores.Values.ToArray()),
        ];
        Assert.That(runs.All(run => run.SequenceEqual(runs[0])));
    }

    [Test]
    public void AMillionTermsInOneRowStayWithinTheBound()
    {
        // A star whose hub links back to one leaf: hub = (1 + αm)/(n(1 + α)), and the other leaves get only the
        // teleport.
        const int Leaves = 1_000_000;
        const int Pages = Leaves + 1;
        Job job = Job.Of("0 1\n" + string.Concat(Enumerable.Range(1, Leaves).Select(leaf => $"{leaf} 0\n")));
        Ranked ranked = (
            job with
            {
                Options = new()
                {
                    Alpha = 0.5,
                    Tolerance = 2e-14,
                    Method = Methods.Power,
                },
            }
        ).Rank();
        double hub = (1 + 0.5 * Leaves) / (Pages * 1.5);
        double leaf = 0.5 / Pages;
        Assert.That(ranked.Result.Converged);
        Assert.That(
            ranked.ErrorFrom(SmallGraph.Named([hub, leaf + 0.5 * hub, .. Enumerable.Repeat(leaf, Leaves - 1)])),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound)
        );
    }

    [TestCase("power", null)]
    [TestCase("arnoldi", 9)]
    [TestCase("gauss-seidel", null)]
    [TestCase("gmres", 9)]
    [TestCase("idr", null)]
    [TestCase("bicgstab", null)]
    public void StepsAllocateNothing(string method, int? restart)
    {
        long[] allocated = new long[40];
        using var team = new Team(2);
        using LoadedGraph loaded = GraphLoader.Load(
            new Machine(new SingleProcess(), team),
            Generated(GeneratorKind.Web, 40_000),
            new()
        );
        Ranker
            .Rank(
                loaded.Graph,
                new RankOptions
                {
                    Method = Methods.Named(method),
                    Settings = new() { Restart = restart },
                    Iterations = 39,
                    Progress = (step, _) => allocated[step] = GC.GetAllocatedBytesForCurrentThread(),
                }
            )
            .Dispose();

        // Within Arnoldi's third cycle; its small eigenproblem allocates once a cycle.
        Assert.That(allocated[27], Is.EqualTo(allocated[19]).And.Positive);
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Orderings;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

/// <summary>A graph is loaded once and solved many times.</summary>
internal sealed class LayoutCacheTests
{
    private static readonly RankOptions[] Solves =
    [
        .. Methods.All.Select(method => new RankOptions { Method = method }),
        new() { Dangling = DanglingModel.Self },
        new() { Dangling = DanglingModel.Remove, Method = Methods.Power },
        new() { Model = Model.Wpr },
        new()
        {
            Model = Model.Wpr,
            Dangling = DanglingModel.Self,
            Method = Methods.Arnoldi,
        },
        new() { Lump = true, Method = Methods.Power },
        new() { Order = [OrderStep.Rcm], Lump = true },
        new() { Decomposition = Decomposition.Grid },
        new() { Exchange = ExchangeKind.Allgather, Method = Methods.Power },
        new()
        {
            Exchange = ExchangeKind.Halo,
            Overlap = true,
            Method = Methods.Power,
        },
        new()
        {
            Method = Methods.Named("gmres"),
            Settings = new() { Preconditioner = PreconditionerKind.GaussSeidel },
        },
    ];

    [Test]
    public void EverySolveOnOneGraphEqualsAFreshRun([Values(1, 4)] int ranks)
    {
        Job job = new SmallGraph(Shape.Hub, 3, weighted: false).Job() with { Ranks = ranks };
        double[][][] parts = job.OnGraph(graph => Solves.Select(options => Scores(graph, options)).ToArray());
        foreach ((int solve, RankOptions options) in Solves.Index())
        {
            double[][] fresh = job.OnGraph(graph => Scores(graph.GiveAway(), options));
            Assert.That(parts.Select(part => part[solve]), Is.EqualTo(fresh), $"solve {solve}");
        }
    }

    [Test]
    public void AnotherAlphaAndTeleportReadNoFileAndBuildNoLayout([Values(1, 3)] int ranks)
    {
        var small = new SmallGraph(Shape.Hub, 5, weighted: false);
        Job job = small.Job() with { Ranks = ranks };
        double[] seeds = new double[small.Pages];
        seeds[7] = 1;
        var parts = job.OnGraph(graph =>
        {
            File.Delete(job.Path);
            Array.ForEach(Solves, options => Scores(graph, options));
            Ranker.Hits(graph, new()).Dispose();
            int built = graph.InLinks.Layouts.Count;

            var teleport = new PageWeights(null, ["7"]);
            double[][] again =
            [
                .. Solves.Select(options => Scores(graph, options with { Alpha = 0.8, Teleport = teleport })),
            ];
            Ranker.Hits(graph, new()).Dispose();
            return (Built: built, Later: graph.InLinks.Layouts.Count, Scores: again);
        });

        Assert.That(
            parts.Select(part => part.Later),
            Is.EqualTo(parts.Select(part => part.Built)).And.All.GreaterThan(5)
        );
        for (int method = 0; method < Methods.All.Count; method++)
        {
            Assert.That(
                parts.SelectMany(part => part.Scores[method]),
                Is.EqualTo(small.Solve(0.8, seeds)).Within(1e-10)
            );
        }
    }

    [Test]
    public void AGraphThatIsGivenAwayHoldsItsLinksOnce() =>
        Job.Of("a b\nb c\n")
            .OnGraph(graph =>
            {
                NativeArray<int> columns = graph.InLinks.Csr.Columns;
                Scores(graph, new() { Method = Methods.Power, Decomposition = Decomposition.Columns });
                Assert.That(columns.Length, Is.EqualTo(2));
                Scores(graph.GiveAway(), new() { Method = Methods.Power });
                Assert.That(columns.Length, Is.Zero);
                return graph.Labels.NameOf(2);
            });

    private static double[] Scores(Graph graph, RankOptions options)
    {
        using RankResult result = Ranker.Rank(graph, options);
        return result.Scores.Span.ToArray();
    }
}

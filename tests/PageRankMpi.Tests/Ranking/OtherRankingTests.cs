using MathNet.Numerics.LinearAlgebra;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

internal sealed class OtherRankingTests
{
    private static IEnumerable<string> MethodNames => Methods.All.Select(method => method.Name);

    [Test]
    public void HitsIsTheProjectionOnTheLeadingEigenspace(
        [Values(Shape.Sparse, Shape.Dense, Shape.Chain, Shape.Periodic, Shape.Hub)] Shape shape,
        [Values(1, 3)] int ranks
    )
    {
        var graph = new SmallGraph(shape, 4, weighted: shape == Shape.Dense);
        var evd = (graph.Weights * graph.Weights.Transpose()).Evd(Symmetricity.Symmetric);
        Vector<double> hubs = evd
            .EigenVectors.EnumerateColumns()
            .Where((_, k) => evd.EigenValues[k].Real > evd.EigenValues.Max(value => value.Real) * (1 - 1e-9))
            .Select(vector => vector * vector.Sum())
            .Aggregate((sum, vector) => sum + vector)
            .Normalize(1);
        (double[] Hubs, double[] Authorities)[] parts = OnLoaded(graph.Job() with { Ranks = ranks }, loaded =>
        {
            using HitsResult hits = Hits.Of(loaded, 1e-11, 100_000);
            return (hits.Hubs.Span.ToArray(), hits.Authorities.Span.ToArray());
        });
        Assert.That(parts.SelectMany(part => part.Hubs), Is.EqualTo(hubs).Within(1e-9).And.All.GreaterThanOrEqualTo(0));
        Assert.That(
            parts.SelectMany(part => part.Authorities),
            Is.EqualTo((graph.Weights.Transpose() * hubs).Normalize(1)).Within(1e-9)
        );
    }

    [Test]
    public void WeightedPageRankSolvesThePapersEquations(
        [ValueSource(nameof(MethodNames))] string method,
        [Values(Shape.Sparse, Shape.HeavySelfLinks)] Shape shape
    )
    {
        var graph = new SmallGraph(shape, 8, weighted: false);
        Matrix<double> links = graph.Weights;
        int n = graph.Pages;
        Vector<double> linksIn = links.ColumnSums();
        Vector<double> linksOut = links.RowSums();
        Matrix<double> system = Matrix<double>.Build.Dense(n, n, (to, from) =>
            (to == from ? 1 : 0)
            - (
                links[from, to] == 0
                    ? 0
                    : 0.85
                        * linksIn[to]
                        / (links.Row(from) * linksIn)
                        * (links.Row(from) * linksOut is > 0 and double sum ? linksOut[to] / sum : 1 / linksOut[from])
            )
        );
        Ranked ranked = (
            graph.Job() with
            {
                Ranks = 3,
                Options = new()
                {
                    Method = method,
                    Model = Model.Wpr,
                    Lump = shape == Shape.Sparse,
                },
            }
        ).Rank();
        Assert.That(
            ranked.ErrorFrom(SmallGraph.Named(system.Solve(Vector<double>.Build.Dense(n, 0.15)).Normalize(1))),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound).And.LessThan(1e-10)
        );
    }

    [Test]
    public void EachTopicIsWithinItsOwnBound(
        [Values("auto", "power")] string method,
        [Values(Shape.Hub, Shape.HeavySelfLinks, Shape.AllDangling)] Shape shape,
        [Values(1, 3)] int ranks
    )
    {
        var graph = new SmallGraph(shape, 2, weighted: ranks == 1);
        double[][] teleports = [.. Enumerable.Range(0, 11).Select(graph.SomePages)];
        string file = Places.Write(
            string.Concat(
                teleports.SelectMany(
                    (weights, topic) => weights.Select((weight, page) => $"t{topic} {page} {weight}\n")
                )
            )
        );
        (double[] Scores, double Bound)[][] parts = OnLoaded(graph.Job() with { Ranks = ranks }, loaded =>
            Topics
                .Rank(loaded, file, new() { Method = method })
                .Topics.Select(topic => (topic.Scores.Span.ToArray(), topic.ErrorBound))
                .ToArray()
        );
        for (int topic = 0; topic < teleports.Length; topic++)
        {
            double error = parts
                .SelectMany(part => part[topic].Scores)
                .Zip(graph.Solve(0.85, teleports[topic]), (score, truth) => Math.Abs(score - truth))
                .Sum();
            Assert.That(parts[0][topic].Bound, Is.InRange(error, 1e-10));
        }
    }

    [Test]
    public void LocalPushIsWithinItsBound([Values] Shape shape, [Values(1e-3, 1e-9)] double threshold)
    {
        var graph = new SmallGraph(shape, 3, weighted: threshold < 1e-6);
        Neighbourhood near = OnLoaded(graph.Job(), loaded =>
        {
            using var links = new StoredOutLinks(loaded);
            return LocalPush.From(links, graph.Pages - 1, 0.85, threshold);
        })[0];
        Dictionary<int, double> scores = near.Scores.ToDictionary();
        double error = graph
            .Solve(0.85, [.. new double[graph.Pages - 1], 1])
            .Select((truth, page) => Math.Abs(truth - scores.GetValueOrDefault(page)))
            .Sum();
        Assert.That(near.ErrorBound, Is.InRange(error, error + 1e-9).And.LessThan(threshold * 3000));
        Assert.That(near.LinksVisited, Is.LessThanOrEqualTo(1 / (0.15 * threshold)));
    }

    [Test]
    public void TheVerbsGiveClosedForms()
    {
        string graph = Places.Write("a b\n");
        string output = Places.Fresh("scores.tsv");
        Assert.That(
            Command.Run("explain", graph, "b").Output,
            Does.Match(@"45\.95% +0\.298245\d+ +a\n +11\.55% .*teleport.*\n +42\.50% .*dangling")
        );
        Assert.That(Command.Run("related", graph, "a").Output, Does.Match(@"0\.5405\d+ +a\n.*0\.4594\d+ +b"));
        Assert.That(Command.Run("related", graph, "z").Errors, Does.Contain("found 'z', expected a page"));
        Assert.That(
            Command.Run("rank", graph, "--scale", "mean", "--output", "-").Output,
            Does.Match(@"^page\tscore\nb\t1\.298245\d+\na\t0\.701754\d+\n$")
        );
        Command.Run("hits", graph, "--output", output);
        Assert.That(File.ReadAllText(output), Is.EqualTo("page\thub\tauthority\nb\t0\t1\na\t1\t0\n"));
        Command.Run("rank", graph, "--topics", Places.Write("one b\ntwo a\n"), "--output", output);
        Assert.That(
            File.ReadAllText(output),
            Does.Match(@"^page\tone\ttwo\nb\t1\t0\.459459\d+\na\t0\t0\.540540\d+\n$")
        );
    }

    private static T[] OnLoaded<T>(Job job, Func<Graph, T> work) => ThreadWorld.Run(job.Ranks, 1, machine =>
        {
            using LoadedGraph loaded = GraphLoader.Load(machine, job.Path, job.Read);
            return work(loaded.Graph);
        });
}

using MathNet.Numerics.LinearAlgebra;
using PageRankMpi.Mpi;

namespace PageRankMpi.Tests;

internal sealed class LinkGraphTests
{
    public static double Distance(IEnumerable<double> one, IEnumerable<double> other) =>
        one.Zip(other, (left, right) => Math.Abs(left - right)).Sum();

    [Test]
    public void OneGraphSolvesManyModels([Values] Shape shape, [Values] bool weighted)
    {
        var small = new SmallGraph(shape, 2, weighted);
        double[] teleport = small.SomePages(1);
        double[] dangling = small.SomePages(2);
        using LinkGraph<int> graph = LinkGraph.FromMatrix(
            weighted ? Matrix<double>.Build.SparseOfMatrix(small.Weights) : small.Weights
        );
        PageRankOptions<int> options = new() { Teleport = teleport.Index().ToDictionary(), Threads = 1 };
        var plain = graph.Rank();
        Check(plain, small.Solve(0.85));
        Check(graph.Rank(options with { Alpha = 0.5, Start = plain.Scores }), small.Solve(0.5, teleport));
        Check(
            graph.Rank(options with { DanglingWeights = dangling.Index().ToDictionary() }),
            small.Solve(0.85, teleport, dangling)
        );
        Check(
            graph.Rank(options with { Dangling = DanglingRule.Uniform }),
            small.Solve(0.85, teleport, [.. teleport.Select(_ => 1.0)])
        );
        var topics = graph.RankTopics([options.Teleport, dangling.Index().ToDictionary()]);
        Assert.That(Distance(topics[0].Scores, small.Solve(0.85, teleport)), Is.AtMost(topics[0].ErrorBound));
        Assert.That(Distance(topics[1].Scores, small.Solve(0.85, dangling)), Is.AtMost(topics[1].ErrorBound));

        void Check(PageRankResult<int> result, double[] truth)
        {
            Assert.That(Distance(result.Scores, truth), Is.AtMost(result.ErrorBound).And.LessThan(1e-10));
            Explanation<int> why = graph.Explain(result, 0);
            double sum = why.FromLinks.Sum(link => link.Amount) + why.FromTeleport + why.FromDangling;
            Assert.That(sum, Is.EqualTo(truth[0]).Within(1e-10));
        }
    }

    [Test]
    public void TheOtherModelsGiveClosedForms()
    {
        using var graph = LinkGraph.FromLinks([("a", "b"), ("a", "c"), ("b", "a")]);
        Assert.That(
            graph.Rank(new() { Dangling = DanglingRule.Remove }).Scores,
            Is.EqualTo([0.5, 0.5, 0]).Within(1e-10)
        );
        Assert.That(
            graph.Rank(new() { Dangling = DanglingRule.Self })["a"],
            Is.EqualTo(0.0925 / 0.63875).Within(1e-10)
        );
        Assert.That(graph.Rank(new() { Iterations = 0 }).Scores, Is.All.EqualTo(1.0 / 3).Within(1e-15));
        Assert.That(graph.Rank(new() { UntilTop = 1 }).CertifiedTop, Is.AtLeast(1));

        // c has no links out, so under Weighted PageRank a gives it nothing.
        var weighted = graph.Rank(new() { Model = RankingModel.WeightedPageRank });
        Assert.That(weighted["b"] - weighted["c"], Is.EqualTo(0.85 * weighted["a"] / 2).Within(1e-9));
        Assert.That(graph.Hits().Authorities, Is.EqualTo([0, 0.5, 0.5]).Within(1e-9));
        Assert.That(graph.Hits()["a"].Hub, Is.EqualTo(1).Within(1e-9));
    }

    [TestCase(new[] { 1, 2, 0 }, false, 0.5)]
    [TestCase(new[] { 2, 1, 0 }, false, 0.5)]
    [TestCase(new[] { 1, 1, 2, 0 }, false, 0.5)]
    [TestCase(new[] { 1, 2, 1, 0 }, true, 2.0 / 3)]
    public void CsrRowsMayBeInAnyOrderAndRepeat(int[] targets, bool counts, double share)
    {
        long[] offsets = [0, targets.Length - 1, targets.Length, targets.Length];
        using var graph = LinkGraph.FromCsr(offsets, targets, options: new() { CountDuplicates = counts });
        var result = graph.Rank();
        Assert.That(result[1] - result[2], Is.EqualTo(0.85 * result[0] * (2 * share - 1)).Within(1e-9));
    }

    [Test]
    public void ThreadsShareAGraphThatOutlivesAFailedCall()
    {
        var small = new SmallGraph(Shape.Hub, 4, weighted: false);
        using var graph = LinkGraph.FromMatrix(small.Weights);
        string[] methods = ["auto", "power", "gauss-seidel", "gmres"];
        double[][] truths = [.. Enumerable.Range(0, 3).Select(seed => small.Solve(0.85, Unit(seed)))];
        Parallel.For(0, 24, new() { MaxDegreeOfParallelism = 8 }, job =>
        {
            PageRankOptions<int> options = new()
            {
                Method = methods[job % 4],
                Teleport = new Dictionary<int, double> { [job % 3] = 1 },
                Threads = 1 + job % 2,
            };
            Assert.Throws<TimeoutException>(() =>
                graph.Rank(
                    options with
                    {
                        Teleport = null,
                    },
                    new Listener<PageRankProgress>(_ => throw new TimeoutException())
                )
            );
            Assert.That(Distance(graph.Rank(options).Scores, truths[job % 3]), Is.LessThan(1e-10));
            Assert.That(graph.Related(job % 3, 1).Top[0].Score, Is.EqualTo(truths[job % 3].Max()).Within(1e-2));
        });

        double[] Unit(int seed) => [.. Enumerable.Range(0, small.Pages).Select(page => page == seed ? 1.0 : 0)];
    }

    [Test]
    public void DisposingWaitsForTheCallUnderWay()
    {
        var graph = LinkGraph.FromFile(Places.Write("a b\n"));
        var result = graph.Rank(new() { Method = "power" }, new Listener<PageRankProgress>(_ => graph.Dispose()));
        Assert.That(result["a"], Is.EqualTo(20.0 / 57).Within(1e-10));
        Assert.Throws<ObjectDisposedException>(() => graph.Rank());
    }

    [Test]
    public void AFileIsReadUnderItsOptionsAndNotesAreKept()
    {
        string path = Places.Write("p;q;kind;n\na;b;x;3\na;c;x;1\nb;c;y;1\na;a;x;1\n");
        using var graph = LinkGraph.FromFile(
            path,
            new()
            {
                SourceColumn = "p",
                TargetColumn = "q",
                WeightColumn = "n",
                Separator = ';',
                Where = [("kind", "x")],
                DropSelfLinks = true,
            }
        );
        var result = graph.Rank();
        Assert.That(result["b"] - result["c"], Is.EqualTo(0.85 * result["a"] / 2).Within(1e-9));
        Assert.That(result.Notes, Has.Some.Contains("self-links"));

        string weighted = Places.Write("a b 0.5\nb a 1.5\n");
        using var unweighted = LinkGraph.FromFile(weighted);
        Assert.That(unweighted.Notes, Has.Some.EndsWith("; Weighted uses them"));
        Assert.That(PageRank.OfFile(weighted).Notes, Has.Some.EndsWith("; OfWeightedFile uses them"));
    }

    [Test]
    public void ReadingReportsAndStopsOnAllRanks(
        [Values(1, 3)] int ranks,
        [Values("edges", "edges.gz", "prg")] string kind
    )
    {
        string path = Places.Fresh($"ring.{kind}");
        using (var ring = LinkGraph.FromLinks(Enumerable.Range(0, 60_000).Select(page => (page, (page + 7) % 60_000))))
            ring.Save(path);
        long[] bytes = ThreadWorld.Run(ranks, 1, machine =>
        {
            using var ranker = new MpiRanker(machine.World);
            using var source = new CancellationTokenSource();
            var stopper = new Listener<long>(_ => source.Cancel());
            GraphFileOptions options = new() { Threads = 1 };
            Assert.Throws<OperationCanceledException>(() =>
                ranker.GraphFromFile(path, options, ranker.Rank == 0 ? stopper : null, source.Token)
            );
            long read = 0;
            using var graph = ranker.GraphFromFile(path, options, new Listener<long>(count => read = count));
            return read;
        });
        Assert.That(bytes.Sum(), Is.InRange(0.9 * new FileInfo(path).Length, 2.0 * new FileInfo(path).Length));
    }

    [Test]
    public void RanksShareAGraphAndSaveIt([Values(1, 3)] int ranks)
    {
        var small = new SmallGraph(Shape.Reducible, 8, weighted: true);
        string first = Places.Fresh("first.prg");
        string second = Places.Fresh("second.prg");
        var links = small.Weights.EnumerateIndexed().Select(link => ($"p{link.Item1}", $"p{link.Item2}", link.Item3));
        using var whole = LinkGraph.FromWeightedLinks(links);
        Assert.That(whole.Save(first), Is.Null);
        var explained = whole.Explain(whole.Rank(), "p9").FromLinks;
        var related = whole.Related("p1", 3).Top;
        ThreadWorld.Run(ranks, 1, machine =>
        {
            var ranker = new MpiRanker(machine.World);
            using var graph = ranker.GraphFromFile(first, new() { Weighted = true, Threads = 1 });
            var result = graph.Rank(new() { Threads = 1 });
            Assert.That(graph.Explain(result, "p9").FromLinks, Is.EqualTo(explained).Within(1e-9));
            Assert.That(graph.Related("p1", 3).Top, Is.EqualTo(related).Within(1e-3));
            Assert.That(graph.Hits().Hubs, Is.EqualTo(graph.Pages.Select(page => whole.Hits()[page].Hub)).Within(1e-8));
            Assert.Throws<PageRankException>(() => graph.Related("nowhere"));
            graph.Save(second);
            ranker.Dispose();
            return Assert.Throws<ObjectDisposedException>(() => graph.Rank());
        });
        var again = PageRank.OfWeightedFile(second);
        Assert.That(
            small.Solve(0.85).Select((score, page) => Math.Abs(score - again[$"p{page}"])).Sum(),
            Is.AtMost(again.ErrorBound)
        );
    }

    [Test]
    public void BadInputIsRefused()
    {
        using var graph = LinkGraph.FromLinks([(1, 2)]);
        using var other = LinkGraph.FromLinks<object>([(1, "1")]);
        using var twin = LinkGraph.FromLinks([(1, 2)]);
        Refused(() => LinkGraph.FromCsr([], []), "found 0 offsets");
        Refused(() => LinkGraph.FromCsr([0, 2], [0]), "offsets from 0 to 2");
        Refused(() => LinkGraph.FromCsr([0, 3, 1], [0]), "row 0: found it to end at 3");
        Refused(() => LinkGraph.FromCsr([0, 0, 1], [2]), "row 1: found the target 2");
        Refused(() => LinkGraph.FromCsr([0, 1], [0], [1, 1]), "found 2 weights");
        Refused(() => LinkGraph.FromCsr([0, 1], [0], [-1]), "row 0: found -1");
        Refused(() => LinkGraph.FromMatrix(Matrix<double>.Build.Sparse(2, 3)), "2 by 3");
        Refused(() => LinkGraph.FromFile("any", new() { Separator = 'é' }), "Separator: found U+00E9");
        Refused(() => graph.Rank(new() { Undirected = true }), "where the graph is made");
        Refused(() => graph.Rank(new() { Start = [1] }), "Start: found 1 numbers, expected 2");
        Refused(() => graph.Rank(new() { Start = [1, double.NaN] }), "Start, page '2': found NaN");
        Refused(() => graph.Rank(new() { Dangling = (DanglingRule)9 }), "Dangling: found '9'");
        Refused(() => graph.RankTopics([new Dictionary<int, double> { [3] = 1 }]), "topic 0: found '3'");
        Refused(() => graph.Related(3), "found '3', expected a page");
        Refused(() => graph.Related(1, options: new() { Alpha = 1 }), "Alpha: found 1");
        Refused(() => graph.Explain(twin.Rank(), 1), "cannot be explained");
        Refused(() => graph.RankLive(new() { Dangling = DanglingRule.Self }), "cannot be updated");
        Refused(() => other.Save(Places.Fresh("same.prg")), "a text of its own");

        static void Refused(Action call, string message) =>
            Assert.That(call, Throws.TypeOf<PageRankException>().With.Message.Contains(message));
    }

    private sealed class Listener<T>(Action<T> hear) : IProgress<T>
    {
        public void Report(T value) => hear(value);
    }
}

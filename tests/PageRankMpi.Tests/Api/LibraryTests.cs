using System.Globalization;
using PageRankMpi.Mpi;

namespace PageRankMpi.Tests;

internal sealed class LibraryTests
{
    private static readonly (string, string)[] OneLink = [("a", "b")];

    [Test]
    public void LinksMatchADenseSolve([Values] Shape shape, [Values] bool weighted)
    {
        var graph = new SmallGraph(shape, 5, weighted);
        double[] teleport = graph.SomePages(5);
        var links = graph.Weights.EnumerateIndexed().Where(link => link.Item3 > 0).ToList();
        PageRankOptions<int> options = new()
        {
            Alpha = 0.9,
            Pages = [.. Enumerable.Range(0, graph.Pages)],
            Teleport = teleport.Index().ToDictionary(),
        };
        var result = weighted
            ? PageRank.OfWeightedLinks(links, options)
            : PageRank.OfLinks(links.Select(link => (link.Item1, link.Item2)), options);
        Assert.That(
            graph.Solve(0.9, teleport).Select((score, page) => Math.Abs(score - result[page])).Sum(),
            Is.LessThanOrEqualTo(result.ErrorBound).And.LessThan(1e-10)
        );
        Assert.That(result.Top(1000).Select(page => page.Score), Is.EqualTo(result.Scores.OrderDescending()));
    }

    [Test]
    public void RowsMatchADenseSolveInTheCallersBlocks(
        [Values(Shape.Sparse, Shape.Reducible, Shape.OnePage)] Shape shape,
        [Values] bool weighted,
        [Values(1, 3)] int ranks
    )
    {
        var graph = new SmallGraph(shape, 8, weighted);
        double[] teleport = graph.SomePages(8);
        var results = ThreadWorld.Run(ranks, 1, machine =>
        {
            // Uneven blocks, with each row's sources falling.
            int[] own =
            [
                .. Enumerable
                    .Range(0, graph.Pages)
                    .Where(page => (int)(ranks * Math.Sqrt((double)page / graph.Pages)) == machine.World.Rank),
            ];
            int[][] rows = Array.ConvertAll(own, page =>
                Enumerable.Range(0, graph.Pages).Reverse().Where(source => graph.Weights[source, page] > 0).ToArray()
            );
            var block = new LinkRows(
                Enumerable
                    .Range(0, own.Length + 1)
                    .Select(row => rows[..row].Sum(sources => (long)sources.Length))
                    .ToArray(),
                rows.SelectMany(row => row).ToArray()
            )
            {
                Weights = weighted
                    ? own.Zip(rows)
                        .SelectMany(row => row.Second.Select(source => graph.Weights[source, row.First]))
                        .ToArray()
                    : null,
            };
            using var ranker = new MpiRanker(machine.World);
            var result = ranker.OfRows(block, new() { Teleport = teleport.Index().ToDictionary(), Threads = 1 });
            Assert.That(result.Pages, Is.EqualTo(own));
            return result;
        });
        Assert.That(
            graph
                .Solve(0.85, teleport)
                .Zip(results.SelectMany(result => result.Scores), (truth, score) => Math.Abs(truth - score))
                .Sum(),
            Is.LessThanOrEqualTo(results[0].ErrorBound)
        );
    }

    [Test]
    public void AFileIsReadAlikeInEveryCulture()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        commas.NumberFormat.NumberGroupSeparator = ".";
        CultureInfo.CurrentCulture = commas;
        string path = Places.Write("a b 1.5\na c 0.5\nb a 1\nc a 1\n");
        Assert.That(PageRank.OfWeightedFile(path)["b"], Is.EqualTo(0.05 + 0.85 * 0.75 * 18 / 37).Within(1e-10));
        Assert.That(PageRank.OfFile(path)["b"], Is.EqualTo(19.0 / 74).Within(1e-10));
    }

    [Test]
    public void RulesAreTheCallersChoice()
    {
        (char, char)[] links = [('a', 'b'), ('a', 'b'), ('a', 'c')];
        var merged = PageRank.OfLinks(links);
        var counted = PageRank.OfLinks(links, new() { CountDuplicates = true });
        Assert.That(merged['b'], Is.EqualTo(merged['c']));
        Assert.That(counted['b'] - counted['a'], Is.EqualTo(2 * (counted['c'] - counted['a'])).Within(1e-9));
        Assert.That(PageRank.OfLinks(links, new() { Undirected = true })['a'], Is.EqualTo(18.0 / 37).Within(1e-10));
    }

    [Test]
    public void TheCapKeepsTheResultAndItsBound()
    {
        List<long> told = [];
        var result = PageRank.OfLinks(
            OneLink,
            new() { Method = "power", MaxIterations = 2 },
            new Listener(step => told.Add(step.Iteration))
        );
        Assert.That((result.Converged, result.Iterations, string.Join(' ', told)), Is.EqualTo((false, 2, "1 2")));
        Assert.That(2 * Math.Abs(result["a"] - 20.0 / 57), Is.InRange(1e-3, result.ErrorBound));
    }

    [Test]
    public void OptionsKeepTheirOwnCopies()
    {
        Dictionary<string, double> teleport = new() { ["b"] = 1 };
        List<string> pages = ["c"];
        PageRankOptions<string> options = new() { Teleport = teleport, Pages = pages };
        teleport["a"] = 5;
        pages.Clear();
        Assert.That(PageRank.OfLinks(OneLink, options).Scores, Is.EqualTo(new[] { 0, 1, 0 }).Within(1e-10));
    }

    [Test]
    public void BadInputIsNamedInTheLibrarysWords()
    {
        Refused(() => PageRank.OfLinks(OneLink, new() { Alpha = 2 }), "Alpha: found 2, expected a number from 0 to 1");
        Refused(() => PageRank.OfLinks(OneLink, new() { Method = "magic" }), "Method: found 'magic'");
        Refused(() => PageRank.OfLinks(OneLink, new() { Threads = 0 }), "Threads: found 0");
        Refused(
            () => PageRank.OfLinks(OneLink, new() { Teleport = new Dictionary<string, double> { ["z"] = 1 } }),
            "Teleport: found 'z'"
        );
        Refused(
            () => PageRank.OfLinks(OneLink, new() { Teleport = new Dictionary<string, double> { ["a"] = -1 } }),
            "Teleport, page 'a': found -1"
        );
        Refused(
            () => PageRank.OfLinks(OneLink, new() { Teleport = new Dictionary<string, double>() }),
            "Teleport: found no weight above 0"
        );
        Refused(() => PageRank.OfLinks<int>([]), "no pages");
        Refused(() => PageRank.OfLinks([("a", "b"), ("a", null)]), "link 2: found null");
        Refused(() => PageRank.OfWeightedLinks([(1, 2, double.NaN)]), "link 1: found NaN");
        Refused(() => PageRank.OfFile(Places.Write("a b\nc\n")), "line 2");
        Refused(
            () =>
                PageRank.OfFile(
                    Places.Write("a b\n"),
                    new() { Teleport = new Dictionary<string, double> { ["z"] = 1 } }
                ),
            "Teleport: found 'z'"
        );
        Refused(() => PageRank.OfFile(Places.Write("a b\n"), new() { Pages = ["c"] }), "Pages: found some");
        Refused(() => PageRank.OfFile("--tol.txt"), "--tol.txt");

        static void Refused(Action call, string message) =>
            Assert.That(call, Throws.TypeOf<PageRankException>().With.Message.Contains(message));
    }

    [TestCase(new long[] { 0, 1 }, 7, 0.85, "rank 1, row 0: found the source 7, expected a page from 0 to 2")]
    [TestCase(
        new long[] { 0, 2 },
        0,
        0.85,
        "rank 1: found offsets from 0 to 2, expected offsets from 0 to the 1 sources"
    )]
    [TestCase(new long[] { 0, 5, 1 }, 0, 0.85, "rank 1, row 0: found it to end at 5, expected 0 to 1")]
    [TestCase(
        new long[] { 0, 1 },
        0,
        0.5,
        "found options that differ between ranks, expected the same on all, Threads aside"
    )]
    public void OneRanksFaultIsThrownOnAll(long[] offsets, int source, double alpha, string message) =>
        Assert.That(ThreadWorld.Run(3, 1, machine =>
            {
                using var ranker = new MpiRanker(machine.World);
                return Assert
                    .Throws<PageRankException>(() =>
                        _ =
                            ranker.Rank == 1
                                ? ranker.OfRows(new LinkRows(offsets, new[] { source }), new() { Alpha = alpha })
                                : ranker.OfRows(new LinkRows(new long[] { 0, 1 }, new[] { 0 }))
                    )!
                    .Message;
            }), Is.All.EqualTo(message));

    [Test]
    public void OneRanksCancellationStopsAll(
        [Values("auto", "power", "arnoldi", "gmres", "block")] string method,
        [Values(1, 3)] int ranks
    )
    {
        string ring = Places.Write(
            string.Concat(Enumerable.Range(0, 9000).Select(page => $"{page} {(page + 8999) % 9000}\n")) + "0 0\n"
        );
        long[] iterations = ThreadWorld.Run(ranks, 1, machine =>
        {
            using var source = new CancellationTokenSource();
            using var ranker = new MpiRanker(machine.World);
            long last = 0;
            var listener = new Listener(step =>
            {
                if ((last = step.Iteration) == 3)
                    source.Cancel();
            });
            Assert.Throws<OperationCanceledException>(() =>
                ranker.OfFile(
                    ring,
                    new() { Method = method, Alpha = 0.99 },
                    listener,
                    ranker.Rank == 0 ? source.Token : default
                )
            );
            return last;
        });
        Assert.That(iterations, Is.All.InRange(3, 5));
    }

    [Test]
    public void ACallThatFailsLeavesNoNativeMemory()
    {
        NativeArray<int> made = null;
        Assert.Throws<InvalidOperationException>(() =>
            PageRank.OfLinks(
                OneLink,
                progress: new Listener(_ =>
                {
                    made = new NativeArray<int>(5);
                    throw new InvalidOperationException();
                }),
                options: new() { Method = "power" }
            )
        );
        Assert.That(made.Length, Is.Zero);
    }

    [Test]
    public void AnotherBindingsCommunicatorCanBeJoined(
        [ValueSource(typeof(Command), nameof(Command.Families))] string family
    )
    {
        (string library, string world) =
            family == "mpich"
                ? ("libmpich.so.12", "0x44000000")
                : ("libmpi.so.40", "NativeLibrary.GetExport(library, \"ompi_mpi_comm_world\")");
        string[] program = Example.Compile(
            $$"""
            using System.Runtime.InteropServices;
            nint library = dlopen("{{library}}", 0x101);
            MPI_Init(0, 0);
            using (var ranker = PageRankMpi.Mpi.MpiRanker.Attach({{world}}))
            {
                foreach (var (page, score) in ranker.OfFile(args[0]).Top(2).Where(page => page.Page == "a"))
                    Console.WriteLine($"{ranker.Size} {57 * score:F6}");
            }

            return MPI_Finalize();
            [DllImport("libdl.so.2")] static extern nint dlopen(string name, int flags);
            [DllImport("{{library}}")] static extern int MPI_Init(nint count, nint words);
            [DllImport("{{library}}")] static extern int MPI_Finalize();
            """
        );
        Outcome outcome = Command.Launched(family, 3, [.. program, Places.Write("a b\n")]).Run();
        Assert.That((outcome.ExitCode, outcome.Output.Trim()), Is.EqualTo((0, "3 20.000000")), outcome.Errors);
    }

    private sealed class Listener(Action<PageRankProgress> hear) : IProgress<PageRankProgress>
    {
        public void Report(PageRankProgress value) => hear(value);
    }
}

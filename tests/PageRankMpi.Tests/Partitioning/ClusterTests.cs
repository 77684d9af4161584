using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Partitioning;
using PageRankMpi.Partitioning.Clusters;

namespace PageRankMpi.Tests;

internal sealed class ClusterTests
{
    private const int SitePages = 30;

    /// <summary>Over half a million links, so that auto considers it, and that its levels are distributed.</summary>
    private static readonly Lazy<string> Large = new(() => Sites(2_400, shuffled: true));

    [Test]
    public void TheLineIsTheSameOnAnyNumberOfRanks()
    {
        long[] Starts(int ranks) =>
            [
                .. new Job(Large.Value) { Ranks = ranks }
                    .OnGraph(graph =>
                    {
                        using var line = new ClusterLine(graph);
                        return line.Starts.Span.ToArray();
                    })
                    .SelectMany(own => own),
            ];

        long[] alone = Starts(1);
        Assert.That(alone.Distinct().Count(), Is.EqualTo(alone.Length));
        Assert.That(Starts(5).SequenceEqual(alone));
    }

    [Test]
    public void ShuffledSitesComeTogetherAgain()
    {
        string path = Sites(400, shuffled: true);
        var ranks = ThreadWorld.Run(4, 1, machine =>
        {
            using LoadedGraph loaded = Partitioners.Apply(
                GraphLoader.Load(machine, path, new()),
                PartitionKind.Clusters
            );
            Graph graph = loaded.Graph;
            using var list = new LinkList(weighted: false);
            graph.InLinks.CopyTo(list);
            return list.Links.Span.ToArray();
        });

        // One link in fifty leaves its site.
        Link[] links = [.. ranks.SelectMany(own => own)];
        Assert.That(
            links.Count(link => Math.Abs(link.Source - link.Target) < 4 * SitePages),
            Is.GreaterThan(0.9 * links.Length)
        );
        Assert.That(ranks.Max(own => own.Length), Is.LessThan(1.02 * links.Length / 4));
    }

    [Test]
    public void MigrationKeepsEveryLinkAndWeight(
        [Values] bool weighted,
        [Values("", "p")] string prefix,
        [Values(3, 9)] int pages
    )
    {
        // Rows of hundreds of repeated links, and more ranks than pages.
        var random = new Random(pages);
        (int Source, int Target, int Weight)[] links =
        [
            .. Enumerable
                .Range(0, 600)
                .Select(i => (i % pages, random.Next(1 + random.Next(pages)), weighted ? 1 + i % 7 : 1)),
        ];
        string path = Places.Write(
            string.Concat(
                links.Select(link =>
                    $"{prefix}{link.Source} {prefix}{link.Target}{(weighted ? $" {link.Weight}" : "")}\n"
                )
            )
        );
        var read = new ReadOptions
        {
            Weights = weighted ? WeightUse.Require : WeightUse.Ignore,
            Rules = new LinkRules { Duplicates = Duplicates.Count },
        };
        var ranks = ThreadWorld.Run(4, 1, machine =>
        {
            using LoadedGraph loaded = Partitioners.Apply(
                GraphLoader.Load(machine, path, read),
                PartitionKind.Clusters
            );
            using var list = new LinkList(weighted);
            loaded.Graph.InLinks.CopyTo(list);
            return (
                Names: Enumerable.Range(0, loaded.Graph.Rows).Select(loaded.Graph.Labels.NameOf).ToArray(),
                Links: list.Links.Span.ToArray().Select((link, i) => (link, weight: list.Weights?[i] ?? 1)).ToArray()
            );
        });
        string[] names = [.. ranks.SelectMany(rank => rank.Names)];
        Assert.That(
            ranks
                .SelectMany(rank => rank.Links)
                .Select(one => $"{names[one.link.Source]} {names[one.link.Target]} {one.weight}")
                .Order(),
            Is.EqualTo(links.Select(link => $"{prefix}{link.Source} {prefix}{link.Target} {link.Weight}").Order())
        );
    }

    [Test]
    public void ScoresAndOriginsFindTheirWayHome()
    {
        string path = Sites(50, shuffled: true);
        ThreadWorld.Run(3, 1, machine =>
        {
            using LoadedGraph loaded = Partitioners.Apply(
                GraphLoader.Load(machine, path, new()),
                PartitionKind.Clusters
            );
            Graph moved = loaded.Graph;
            int[] rows = [.. Enumerable.Range(0, moved.Rows)];
            using var scores = new NativeArray<double>([.. rows.Select(row => double.Parse(moved.Labels.NameOf(row)))]);
            Graph home = Migration.SendHome(moved, [scores]);
            Assert.That(rows.Select(row => moved.RowOfOrigin(moved.OriginOf(row))), Is.EqualTo(rows));
            Assert.That(scores.Span.ToArray(), Is.EqualTo(Enumerable.Range((int)home.Halo.First.Number, home.Rows)));
            return 0;
        });
    }

    [Test]
    public void OnlyClustersThatTheNumberingHidesAreSought()
    {
        static bool Hidden(string path) =>
            new Job(path) { Ranks = 3 }
                .OnGraph(ClusterSigns.Of)
                .Distinct()
                .Single()
                .AreHidden;

        Assert.That(Hidden(Sites(400, shuffled: true)), Is.True);
        Assert.That(Hidden(Sites(400, shuffled: false)), Is.False);
        Assert.That(Hidden(KernelTests.Generated(GeneratorKind.Random, 8_000)), Is.False);
        Assert.That(Hidden(KernelTests.Generated(GeneratorKind.Rmat, 8_000)), Is.False);
    }

    [Test]
    public void AutoClustersOnlyWithEnoughStepsAndMemory()
    {
        var many = new ReadOptions { StepsToRepay = 140 };
        var some = new ReadOptions { StepsToRepay = 100 };
        ReadOptions[] cases =
        [
            many,
            some,
            some with
            {
                Partition = PartitionKind.Seams,
            },
            new() { StepsToRepay = 20 },
            many with
            {
                Budget = new() { Limit = 31e6 },
            },
        ];
        bool[][] answers = new Job(Large.Value) { Ranks = 2 }.OnGraph(graph =>
            Array.ConvertAll(cases, options => AutoPartition.ClustersPay(graph, options))
        );
        Assert.That(answers, Is.All.EqualTo(new[] { true, true, false, false, false }));
    }

    [Test]
    public void AJobWithNoFlagsClustersAndNamesEveryScoreRightly()
    {
        string scores = Places.Write("", "scores.tsv");
        string stats = Places.Write("", "run.json");
        string[] words = ["rank", Large.Value, "--seed", "7", "--output", scores, "--stats", stats];
        Outcome outcome = Command.Under("mpich", 2, words).Run();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(Command.Json(stats).GetProperty("partition").GetString(), Is.EqualTo("clusters"));

        // One step pushed over the file's own links must leave the scores where they are. No page dangles.
        Dictionary<string, double> x = Job.ReadScores(scores);
        Dictionary<string, double> next = x.ToDictionary(page => page.Key, page => page.Key == "7" ? 0.15 : 0);
        foreach (
            var links in File.ReadLines(Large.Value).Distinct().Select(line => line.Split(' ')).GroupBy(ends => ends[0])
        )
        {
            foreach (string[] ends in links)
                next[ends[1]] += 0.85 * x[links.Key] / links.Count();
        }
        Assert.That(Job.Distance(x, next), Is.LessThan(2e-10));
    }

    [Test]
    public void AReorderedFileHasTheSameLinksCloseTogether([Values] bool weighted, [Values("", "p")] string prefix)
    {
        // Some of the links repeat, and each has a weight of its own.
        (string Source, string Target, int Weight)[] links =
        [
            .. File.ReadLines(Sites(200, shuffled: true))
                .Select(line => line.Split(' '))
                .Select((ends, i) => (prefix + ends[0], prefix + ends[1], i + 1)),
        ];
        string text = Places.Write(
            string.Concat(links.Select(link => $"{link.Source} {link.Target}{Weight(" ", link.Weight)}\n"))
        );
        string stored = Places.Fresh("reordered.prg");
        Assert.That(Command.Run("convert", text, stored, "--reorder").ExitCode, Is.Zero);

        var read = new ReadOptions
        {
            Weights = WeightUse.IfPresent,
            Rules = new LinkRules { Duplicates = Duplicates.Count },
        };
        Seen seen = new Job(stored) { Read = read, Ranks = 2 }.Load();
        IEnumerable<string> expected = links.Select(link => $"{link.Source}>{link.Target}{Weight(":", link.Weight)}");
        Assert.That(seen.Links.SequenceEqual(expected.Order(StringComparer.Ordinal)));

        Dictionary<string, int> places = seen.Pages.Index().ToDictionary(page => page.Item, page => page.Index);
        int near = links.Count(link => Math.Abs(places[link.Source] - places[link.Target]) < 4 * SitePages);
        Assert.That(near, Is.GreaterThan(0.9 * links.Length));

        string Weight(string mark, int weight) => weighted ? $"{mark}{weight}" : "";
    }

    [Test]
    public void ReorderingWritesTheSameUnderMpiexecAndSparesTheMove()
    {
        string alone = Places.Fresh("alone.prg");
        string together = Places.Fresh("together.prg");
        string stats = Places.Fresh("run.json");
        Command.Run("convert", Large.Value, alone, "--reorder");
        Command.Under("mpich", 3, "convert", Large.Value, together, "--reorder").Run();
        Assert.That(File.ReadAllBytes(together).SequenceEqual(File.ReadAllBytes(alone)));

        Command.Under("mpich", 2, "rank", together, "--stats", stats).Run();
        Assert.That(Command.Json(stats).GetProperty("partition").GetString(), Is.EqualTo("seams"));
    }

    [Test]
    public void ReorderingLeavesAGoodOrderAlone([Values] bool oneLink)
    {
        string text = oneLink ? Places.Write("a b\n") : Sites(400, shuffled: false);
        string plain = Places.Fresh("plain.prg");
        string asked = Places.Fresh("asked.prg");
        Command.Run("convert", text, plain);
        Assert.That(Command.Run("convert", text, asked, "--reorder").Errors, Does.Contain("keep their order"));
        Assert.That(File.ReadAllBytes(asked).SequenceEqual(File.ReadAllBytes(plain)));
    }

    [Test]
    public void ReorderingRefusesAFormatThatLosesTheOrder()
    {
        string output = Places.Fresh("graph.edges");
        Outcome outcome = Command.Run("convert", Places.Write("a b\n"), output, "--reorder");
        Assert.That((outcome.ExitCode, File.Exists(output)), Is.EqualTo((2, false)));
        Assert.That(outcome.Errors, Does.Contain("expected a .prg file"));
    }

    [Test]
    public void SeamsFallBetweenSites()
    {
        // An even cut of 101 sites in 7 goes through one every time.
        var job = new Job(Sites(101, shuffled: false)) { Read = new() { Partition = PartitionKind.Seams } };
        int[] rows = (job with { Ranks = 7 }).OnGraph(graph => graph.Rows);
        int[] planned = job.OnGraph(graph =>
        {
            using NativeArray<int> parts = Partitioners.Assign(graph, PartitionKind.Seams, 7);
            return parts.Span.ToArray().CountBy(part => part).Select(part => part.Value).ToArray();
        })[0];
        Assert.That(rows, Is.All.AnyOf(14 * SitePages, 15 * SitePages));
        Assert.That(planned, Is.EqualTo(rows));
    }

    /// <summary>Sites in which each page links to the first five, to the next page, and to three at random.</summary>
    private static string Sites(int count, bool shuffled)
    {
        var random = new Random(count);
        int[] numbers = [.. Enumerable.Range(0, count * SitePages)];
        if (shuffled)
            random.Shuffle(numbers);
        return Places.Write(
            string.Concat(
                from page in Enumerable.Range(0, numbers.Length)
                from link in Enumerable.Range(0, 9)
                select $"{numbers[page]} {numbers[Target(page, link)]}\n"
            )
        );

        int Target(int page, int link) =>
            link switch
            {
                < 5 => page - page % SitePages + link,
                5 => page - page % SitePages + (page + 1) % SitePages,
                8 when random.Next(6) == 0 => random.Next(numbers.Length),
                _ => page - page % SitePages + random.Next(SitePages),
            };
    }
}

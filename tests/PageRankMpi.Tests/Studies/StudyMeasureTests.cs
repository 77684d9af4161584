using System.Text.Json.Nodes;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Partitioning;
using PageRankMpi.Studies;
using PageRankMpi.Studies.Measures;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Tests;

internal sealed class StudyMeasureTests
{
    [TestCase("1,2,4,...,25", "1,2,4,8,16,25")]
    [TestCase("1,2,...,5", "1,2,3,4,5")]
    [TestCase("5,10,...,25", "1,5,10,15,20,25")]
    [TestCase("4, 2,2", "1,2,4")]
    [TestCase("1,...,3", "1,2,3")]
    public void RankListsAreExpanded(string typed, string meant) =>
        Assert.That(string.Join(',', StudyOptions.ParseRanks(typed)), Is.EqualTo(meant));

    [Test]
    public void BadRankListsAreRefused(
        [Values("", "0", "1,,2", "...,4", "1,2,...", "4,2,...,9", "2,2,...,9", "1,2000", "two")] string typed
    ) =>
        Assert.That(
            () => StudyOptions.ParseRanks(typed),
            Throws.TypeOf<InputException>().With.Message.Contains($"found '{typed}'")
        );

    [Test]
    public void TauMatchesItsDefinition([Range(1, 12)] int seed)
    {
        var random = new Random(seed);
        double[] left = [.. Enumerable.Range(0, 90).Select(_ => 1.0 + random.Next(3 * seed))];
        double[] right = Array.ConvertAll(left, score => score + random.Next(2 * seed));
        double agreed = 0;
        double leftApart = 0;
        double rightApart = 0;
        foreach (
            (int i, int j) in Enumerable.Range(0, left.Length).SelectMany(i => Enumerable.Range(0, i), (i, j) => (i, j))
        )
        {
            int one = Math.Sign(left[i] - left[j]);
            int other = Math.Sign(right[i] - right[j]);
            agreed += one * other;
            leftApart += one * one;
            rightApart += other * other;
        }

        Assert.That(Agreement.Tau(left, right), Is.EqualTo(agreed / Math.Sqrt(leftApart * rightApart)).Within(1e-12));
    }

    [Test]
    public void ATableForLatexEscapesItsText()
    {
        var table = new Table("t", "α (%)", "Name");
        table.Add(0.5, "a_b & {c}");
        Assert.That(
            Latex.Of(table).Split('\n'),
            Is.SupersetOf([@"\begin{tabular}{rl}", @"$\alpha$ (\%) & Name \\", @"0.500 & a\_b \& \{c\} \\"])
        );
    }

    [Test]
    public void EveryMethodHasAMarkOfItsOwn() =>
        Assert.That(
            from method in Solvers.Methods.All
            let style = Style.Of(method.Name)
            select (style.Marker, style.Hollow, string.Concat(style.Outline ?? [])),
            Is.Unique
        );

    [Test]
    public void PartsPredictWhatTheRanksOfARealRunHoldAndSend(
        [Values(PartitionKind.Rows, PartitionKind.Nnz, PartitionKind.Hash)] PartitionKind kind
    )
    {
        string graph = Places.Fresh("web.prg");
        string stats = Places.Fresh("run.json");
        Command.Run("generate", "web", "--pages", "3000", "--output", graph);
        Assert.That(
            Command
                .Under("mpich", 3, "rank", graph, "--partition", kind.Name(), "--exchange", "halo", "--stats", stats)
                .Run()
                .ExitCode,
            Is.Zero
        );
        using var team = new Team(1);
        using LoadedGraph loaded = GraphLoader.From(
            new Machine(new SingleProcess(), team),
            Generator.Create(GeneratorKind.Web, 3000, 1)
        );
        using NativeArray<int> assigned = Partitioners.Assign(loaded.Graph, kind, 3);
        using var parts = new Parts(loaded.Graph, assigned, 3);

        Sample planned = Parsed(parts.Measure().ToJsonString());
        Sample real = Parsed(File.ReadAllText(stats));
        foreach (string field in (string[])["rows", "links", "bytes_sent_per_step"])
            Assert.That(planned.PerRank(field), Is.EqualTo(real.PerRank(field)), field);
        using Graphs.TransitionMatrix middle = parts.Alone(1, new long[3]);
        Assert.That(
            middle.Halo.Columns,
            Is.EqualTo(middle.Csr.Columns.Span.ToArray().Max() + 1),
            "a slot for every ghost"
        );
        Assert.That(
            Density.Map(Density.Of(loaded.Graph.InLinks.Csr, parts.Order), 3000).Cells.Sum(),
            Is.EqualTo((double)loaded.Graph.Links).Within(6).Percent
        );

        static Sample Parsed(string json) => new([JsonNode.Parse(json)!.AsObject()]);
    }

    [Test]
    public void AFailedTrialLosesNoOtherAndIsTriedAgain()
    {
        string folder = Places.Fresh("study");
        int calls = 0;
        Trial good = new("good", () => new JsonObject { ["value"] = ++calls }) { Repeats = 3 };
        Trial bad = new("bad", () => throw new TrialException("it broke")) { Repeats = 3 };
        using (var journal = new Journal(folder, 7))
        {
            var runner = new Runner(journal, _ => { });
            runner.Complete([bad, good]);
            Assert.That(runner.Failures.Select(entry => entry.Failure), Is.EqualTo(["it broke"]));
        }

        File.AppendAllText(Path.Join(folder, Journal.FileName), "{\"trial\":\"torn by a ki");
        using var resumed = new Journal(folder, 7);
        new Runner(resumed, _ => { }).Complete([bad with { Measure = () => new JsonObject { ["value"] = 9 } }, good]);
        Assert.That((calls, resumed.Of(good)["value"], resumed.Of(bad)["value"]), Is.EqualTo((3, 2.0, 9.0)));
    }

    [TestCase(
        "{\"format\":\"pagerank study\",\"version\":1,\"graph\":\"0000000000000008\"}\n",
        "line 1: found a study of another graph"
    )]
    [TestCase("{\"format\":\"pagerank study\",\"version\":2}\n", "line 1: found version 2, expected 1")]
    [TestCase("my notes", "line 1: found 'my notes', expected the heading")]
    [TestCase(
        "{\"format\":\"pagerank study\",\"version\":1,\"graph\":\"0000000000000007\"}\n[1]\n",
        "line 2: found '[1]', expected an entry"
    )]
    public void AForeignJournalIsRefusedAndKept(string text, string message)
    {
        string path = Places.Write(text, Journal.FileName);
        Assert.That(
            () => new Journal(Path.GetDirectoryName(path)!, 7),
            Throws.TypeOf<InputException>().With.Message.Contains(message)
        );
        Assert.That(File.ReadAllText(path), Is.EqualTo(text));
    }
}

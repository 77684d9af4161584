using System.Text.RegularExpressions;

namespace PageRankMpi.Tests;

/// <summary>The manual's <c>csharp</c> and <c>sh</c> blocks, and each verb's example, are run as they stand.</summary>
internal sealed partial class ManualTests
{
    private static readonly string[] Verbs =
    [
        "rank",
        "hits",
        "related",
        "explain",
        "crawl",
        "search",
        "generate",
        "convert",
        "info",
        "partition",
        "study",
        "network",
        "completion",
    ];

    private static IEnumerable<Example> Programs => Example.In("csharp");

    private static IEnumerable<Example> Scripts => Example.In("sh").Where(example => !IsTutorial(example));

    [TestCaseSource(nameof(Programs))]
    public void AProgramPrintsWhatItSays(Example example)
    {
        string[] program = Example.Compile(example.Code);
        string[] families = example.Code.Contains("MPI.Environment") ? ["mpich"] : Command.Families;
        foreach (
            Command command in example.Code.Contains("MpiRanker")
                ? families.Select(family => Command.Launched(family, 4, program))
                : [new Command(program)]
        )
        {
            Outcome outcome = (command with { Folder = FolderOfInputs() }).Run();
            Assert.That(
                (outcome.ExitCode, outcome.Output.Trim()),
                Is.EqualTo((0, example.Code.Split("// prints: ")[1].Trim())),
                outcome.Errors
            );
        }
    }

    [TestCaseSource(nameof(Scripts))]
    public void AScriptRuns(Example example) => AssertShows(Run(example.Code), example.Shown);

    [Test]
    public void TheTutorialRunsFromStartToEnd()
    {
        Example[] steps = [.. Example.In("sh").Where(IsTutorial)];
        Assert.That(steps, Is.Not.Empty);
        string[] outputs = Run(string.Join("echo '<next step>'\n", steps.Select(step => step.Code)))
            .Split("<next step>");
        foreach ((int index, Example step) in steps.Index())
            AssertShows(outputs[index], step.Shown);
    }

    [Test]
    public void HelpListsTheseVerbs() =>
        Assert.That(
            Command
                .Run("--help")
                .Output.Split('\n')
                .Where(line => line is [' ', ' ', not ' ', ..])
                .Select(line => line.Split(' ')[2]),
            Is.EqualTo(Verbs)
        );

    [TestCaseSource(nameof(Verbs))]
    public void HelpIsShortAndEndsWithAnExampleThatRuns(string verb)
    {
        string[] lines = Command.Run(verb, "--help").Output.TrimEnd().Split('\n');
        Assert.That(lines, Has.Length.LessThanOrEqualTo(100).And.All.Length.LessThanOrEqualTo(120));
        Assert.That(lines[^2..], Is.EqualTo(new[] { "Example:", lines[^1] }).And.Some.Contains($"pagerank {verb}"));
        Run(lines[^1]);
    }

    [Test]
    public void LinksLeadSomewhere() =>
        Assert.That(
            Example.Pages.SelectMany(page =>
                Links()
                    .Matches(File.ReadAllText(page))
                    .Select(link => Path.Join(Path.GetDirectoryName(page), link.Groups[1].Value))
            ),
            Is.Not.Empty.And.All.Exist
        );

    private static bool IsTutorial(Example example) =>
        example.Place.StartsWith("tutorial.md", StringComparison.Ordinal);

    /// <summary>
    /// Each line shown was printed, but for the digits beyond the tolerance and the size of the error bound.
    /// </summary>
    private static void AssertShows(string printed, string shown)
    {
        Assert.That(Lines(printed), Is.SupersetOf(Lines(shown)), printed);

        static string[] Lines(string text) =>
            Scores()
                .Replace(Bounds().Replace(text, ""), score => $"{double.Parse(score.Value):F7}")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>
    /// A shell runs it. Only what a test cannot afford is changed: the size of a job, and the server, which is the
    /// test's own.
    /// </summary>
    /// <returns>All that a terminal would show.</returns>
    private static string Run(string script)
    {
        if (script.Contains("mpiexec") || script.Contains(" study "))
            Command.Require("mpiexec");
        using var site = new TestSite(path =>
            path == "/" ? TestSite.Html("some words on regular expressions <a href=/b>b</a>") : TestSite.Status(404)
        );
        script = Sizes()
            .Replace(script.Replace("http://localhost:8000", site.Url), "3")
            .Replace(" study ", " study --pages 200 --repeats 1 ");
        script = script.Contains("--ranks") ? script : script.Replace(" study ", " study --ranks 2 ");
        string folder = FolderOfInputs();
        if (!script.Contains(" crawl "))
            File.Copy(Places.Sample("v1.db"), Path.Join(folder, "site.db"));
        Outcome outcome = new Command("bash", "-euc", "exec 2>&1\n" + script)
        {
            Folder = folder,
            Environment =
            {
                ["PATH"] = $"{Path.GetDirectoryName(Command.Program)}:{Environment.GetEnvironmentVariable("PATH")}",
                ["OMPI_ALLOW_RUN_AS_ROOT"] = "1",
                ["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1",
                ["OMPI_MCA_rmaps_base_oversubscribe"] = "1",
            },
        }.Run();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output);
        return outcome.Output;
    }

    /// <summary>The files that the examples take for granted.</summary>
    private static string FolderOfInputs()
    {
        string folder = Path.GetDirectoryName(
            Places.Write("Physics\tMaths\nMaths\tPhysics\nArt\tPhysics\n", "wiki.tsv")
        )!;
        File.WriteAllText(Path.Join(folder, "links.txt"), "home about\nhome blog\nabout blog\nblog home\nshop home\n");
        File.WriteAllText(Path.Join(folder, "hosts"), "localhost\n");
        Directory.CreateSymbolicLink(Path.Join(folder, "bin"), Path.GetDirectoryName(Command.Program)!);
        foreach (string graph in (string[])["graph.edges.gz", "web.edges.gz", "web.prg"])
            Command.Run("generate", "web", "--pages", "300", "--output", Path.Join(folder, graph));
        return folder;
    }

    [GeneratedRegex(@"(?<=-n )\d{2,}|(?<=--pages )\d{6,}|1,2,4,\.\.\.,25")]
    private static partial Regex Sizes();

    [GeneratedRegex(@"\d\.\d{8,}")]
    private static partial Regex Scores();

    [GeneratedRegex(@"\d\.\de-\d+")]
    private static partial Regex Bounds();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Links();
}

using System.Text.Json;
using System.Text.RegularExpressions;

namespace PageRankMpi.Tests;

internal sealed partial class StructureTests
{
    /// <summary>Each folder may use those before it.</summary>
    private static readonly Dictionary<string, string[]> Layers = new()
    {
        ["PageRankMpi"] =
        [
            "Runtime",
            "Distribution",
            "Graphs",
            "Formats",
            "Partitioning",
            "Kernels",
            "Orderings",
            "Solvers",
            "Ranking",
            "Api",
        ],
        ["PageRankMpi.Studies"] = ["Reports", "Runs", "Measures", "Kinds"],
        ["PageRankMpi.Cli"] = ["Options", "Printing", "Verbs"],
    };

    [Test]
    public void FoldersDependOneWay([Values("PageRankMpi", "PageRankMpi.Studies", "PageRankMpi.Cli")] string project)
    {
        string[] layers = Layers[project];
        Assert.That(
            Directory.GetDirectories(Path.Join(Places.Root, "src", project)).Select(Path.GetFileName),
            Is.EquivalentTo(layers)
        );
        Assert.That(
            from layer in layers.Index()
            from file in Sources(project, layer.Item)
            from used in Mentions(Code(file)).Intersect(layers[(layer.Index + 1)..])
            select $"{Path.GetFileName(file)} uses {used}",
            Is.Empty
        );
    }

    [TestCase("using PageRankMpi.Solvers;", "Solvers")]
    [TestCase("new Solvers.Stagnation(3)", "Solvers")]
    [TestCase("throw new PageRankException(fault)", "Api")]
    public void AUseIsSeenHoweverItIsSpelt(string code, string folder) =>
        Assert.That(Mentions(code), Has.Member(folder));

    [Test]
    public void TheLibraryKnowsNothingOfMpiOrPlots() =>
        Assert.That(
            typeof(PageRank).Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name),
            Has.None.Match("MPI|PageRankMpi|OxyPlot|Skia|CommandLine")
        );

    /// <summary>The formatter cannot break a string or a comment.</summary>
    [Test]
    public void NoLineIsOver120Columns([Values("src", "tests", "scripts")] string folder) =>
        Assert.That(
            from file in Directory.GetFiles(Path.Join(Places.Root, folder), "*.cs", SearchOption.AllDirectories)
            from line in File.ReadLines(file).Index()
            where line.Item.EnumerateRunes().Count() > 120
            select $"{Path.GetFileName(file)}:{line.Index + 1}",
            Is.Empty
        );

    [Test]
    public void TheLibraryNamesNoFlags() =>
        Assert.That(
            from file in Sources("PageRankMpi", "")
            from flag in Regex.Matches(Code(file), "\"[^\"\n]*(?<![\\w)-])--[a-z]{2,}[^\"\n]*\"")
            select $"{Path.GetFileName(file)}: {flag}",
            Is.Empty
        );

    [Test]
    public void TheNoticeNamesEveryDependency()
    {
        string[] named =
        [
            .. File.ReadAllText(Path.Join(Places.Root, "NOTICE.md")).Split('`').Where((_, i) => i % 2 == 1),
        ];
        JsonElement packages = Command
            .Json(Path.Join(Places.Root, "src", "PageRankMpi.Cli", "packages.lock.json"))
            .GetProperty("dependencies")
            .GetProperty("net10.0");
        Assert.That(
            packages
                .EnumerateObject()
                .Where(package => package.Value.GetProperty("type").GetString() != "Project")
                .Select(package => package.Name),
            Is.Not.Empty.And.All.Matches<string>(name =>
                named.Any(work => $"{name}.".StartsWith($"{work}.", StringComparison.Ordinal))
            )
        );
    }

    private static string[] Sources(string project, string folder) =>
        Directory.GetFiles(Path.Join(Places.Root, "src", project, folder), "*.cs", SearchOption.AllDirectories);

    private static string Code(string file) =>
        string.Join(
            '\n',
            File.ReadLines(file).Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal))
        );

    /// <summary>
    /// Another folder's types need its name, in a using or before them. Those of Api are in the root namespace, and are
    /// known by their own names.
    /// </summary>
    private static IEnumerable<string> Mentions(string code) =>
        Names().Matches(code).Select(name => name.Groups["folder"].Success ? name.Groups["folder"].Value : "Api");

    [GeneratedRegex(
        @"\b(PageRank(Options|Result|Progress|Exception|\.Of)|LinkGraph|PageIndex<)|"
            + @"(?<=using PageRankMpi[\w.]*\.)(?<folder>\w+)|(?<![\w.])(?<folder>\w+)(?=\.[A-Z])"
    )]
    private static partial Regex Names();
}

using System.Diagnostics;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SkiaSharp;

namespace PageRankMpi.Tests;

internal sealed partial class StudyTests
{
    private const string Markup = "<img src=http://127.0.0.1:9/x><b>&amp;";

    private static readonly string TooMany = $"{Environment.ProcessorCount + 1}";

    [Test]
    public async Task AllKindsMakeOneReadableReport()
    {
        Command.Require("mpiexec");
        string folder = Places.Fresh("study");
        Outcome outcome = Command.Run(
            "study",
            "all",
            "--pages",
            "3000",
            "--ranks",
            "1,2",
            "--repeats",
            "1",
            "--output",
            folder
        );
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(
            outcome.Output,
            Does.Contain("Best method").And.Contain("Best partition").And.Contain("Best ordering")
        );

        foreach (string svg in Directory.GetFiles(Path.Join(folder, "figures"), "*.svg"))
        {
            using var png = SKBitmap.Decode(Path.ChangeExtension(svg, ".png"));
            Assert.That(png.Width, Is.EqualTo(2 * (int)XDocument.Load(svg).Root.Attribute("width")), svg);
            Assert.That(
                File.ReadAllText(Path.ChangeExtension(svg, ".pdf")),
                Does.StartWith("%PDF").And.Contain("%%EOF")
            );
        }

        Assert.That(Rows(folder, "tables/ordering-flops.csv"), Has.Count.EqualTo(15));
        var solves = Rows(folder, "runs.csv").Where(run => run["true_error"] != "").ToList();
        Assert.That(
            solves.Select(run => run["method"]).Distinct(),
            Is.EquivalentTo(Solvers.Methods.All.Select(method => method.Name))
        );
        Assert.That(
            solves.Select(run => double.Parse(run["true_error"]) / (double.Parse(run["error_bound"]) + 2e-13)),
            Is.All.InRange(double.Epsilon, 1)
        );

        Rendered page = await Browser.Open(Path.Join(folder, "report.html"));
        Assert.That(page.Faults, Is.Empty);
        Assert.That(page.Requests, Is.Empty);
        Assert.That(
            page.Figures,
            Is.EqualTo(Directory.GetFiles(Path.Join(folder, "figures"), "*.png").Length).And.GreaterThan(40)
        );
        Assert.That(Rows(folder, "tables/limits.csv"), Has.Count.EqualTo(2 * 5));
        Assert.That(
            Command.Json(Path.Join(folder, "traces", "auto-2.json")).GetProperty("traceEvents").GetArrayLength(),
            Is.GreaterThan(20)
        );
    }

    [Test]
    public void OnlyAModelThatPassesItsCheckIsHeadlined()
    {
        Command.Require("mpiexec");
        Assume.That(Environment.ProcessorCount, Is.GreaterThan(1));
        string folder = Places.Fresh("study");
        string[] study = ["study", "speedup", "--method", "power", "--pages", "500", "--ranks", "2", "--repeats", "1"];
        Command.Run([.. study, "--output", folder]);
        double modelled = double.Parse(Rows(folder, "tables/model-check.csv").Single()["Modelled (s)"]);

        Assert.That(Reported(modelled / 1.05), Does.Contain("passed its check").And.Contain("Advice"));
        Assert.That(FirstFigure(folder), Is.EqualTo("speedup-model"));
        Assert.That(Reported(modelled / 1.25), Does.Contain("failed its check").And.Not.Match("Modelled|Advice"));
        Assert.That(FirstFigure(folder), Is.EqualTo("speedup-absolute"));

        // The journal is told that every solve was quiet and took so long.
        string Reported(double seconds)
        {
            string journal = Path.Join(folder, "study.jsonl");
            string text = Regex.Replace(File.ReadAllText(journal), @"(?<=""solve"":)[^,]+", $"{seconds}");
            File.WriteAllText(journal, Regex.Replace(text, @"(?<=""(queued|stolen)_seconds"":)[^,]+", "0"));
            return Command.Run([.. study, "--output", folder]).Output;
        }
    }

    [Test]
    public void MoreRanksThanCoresAreNeverSpeedup(
        [ValueSource(typeof(Command), nameof(Command.Families))] string family
    )
    {
        // The hostfile claims more slots than there are cores, and is not believed.
        string folder = Places.Fresh("study");
        string hosts = Places.Write(family == "mpich" ? "localhost:999\n" : "localhost slots=999\n", "hosts");
        Outcome outcome = Command.Run(
            "study",
            "speedup",
            "--pages",
            "2000",
            "--ranks",
            TooMany,
            "--repeats",
            "1",
            "--output",
            folder,
            "--mpiexec",
            Command.Require($"mpiexec.{family}"),
            "--hostfile",
            hosts,
            "--method",
            "power",
            "--latency",
            "2",
            "--bandwidth",
            "1000"
        );
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(
            outcome.Output,
            Does.Contain("no speedup was measured").And.Contain("The model is unchecked").And.Not.Contain("Modelled")
        );

        var crowded = Rows(folder, "tables/speedup.csv").Where(row => row["Ranks"] == TooMany).ToList();
        Assert.That(
            crowded.Select(row =>
                $"{row["Absolute speedup"]}{row["Relative speedup"]}{row["Efficiency (%)"]}{row["Note"]}"
            ),
            Is.EqualTo(["oversubscribed"])
        );
        Assert.That(Rows(folder, "tables/model.csv").Select(row => row["Ranks"]), Is.EqualTo(["1", TooMany]));
        Assert.That(
            File.ReadAllText(Path.Join(folder, "report.html")),
            Does.Contain($"{TooMany} hosts of 1 core with latency 2").And.Contain("bandwidth 1,000 MB/s (as given)")
        );
        Assert.That(
            Rows(folder, "runs.csv")
                .Where(run => run["ranks"] == TooMany)
                .Select(run => run["mpi_version"] + run["command"]),
            Is.Not.Empty.And.All.Match($@"^{(family == "mpich" ? "MPICH" : "Open MPI")} v?\d.* -n {TooMany} ")
        );
        Assert.That(
            File.ReadAllText(Path.Join(folder, "figures", "speedup-model.svg")),
            Does.Contain("stroke-dasharray").And.Contain("power, modelled")
        );
    }

    [Test]
    public void AnInterruptedStudyGoesOn()
    {
        string folder = Places.Fresh("study");
        string journal = Path.Join(folder, "study.jsonl");
        string[] words =
        [
            Command.Program,
            "study",
            "restart",
            "--pages",
            "20000",
            "--repeats",
            "3",
            "--output",
            folder,
        ];
        using (Process study = new Command(words).Start())
        {
            Assert.That(SpinWait.SpinUntil(() => new FileInfo(journal) is { Exists: true, Length: > 3000 }, 60_000));
            new Command("kill", "-TERM", $"{study.Id}").Run();
            study.WaitForExit();
            Assert.That(
                study.StandardError.ReadToEnd(),
                Does.Contain("the same command resumes").And.Not.Contain("error")
            );
        }

        string before = File.ReadAllText(journal);
        Assert.That(new Command(words).Run().ExitCode, Is.Zero);
        Assert.That(File.ReadAllText(journal), Does.StartWith(before).And.Length.GreaterThan(before.Length));
        Assert.That(File.ReadAllLines(journal), Has.Length.EqualTo(1 + 3 * 11));
    }

    [Test]
    public void FailedRunsAreRecordedBesideTheOthers()
    {
        string folder = Places.Fresh("study");
        string launcher = Places.Write(
            "#!/bin/sh\n[ \"$1\" = --version ] || { echo no route to host >&2; exit 9; }\n",
            "launcher"
        );
        new Command("chmod", "+x", launcher).Run();
        Outcome outcome = Command.Run(
            "study",
            "speedup",
            "--pages",
            "500",
            "--ranks",
            "2",
            "--repeats",
            "1",
            "--mpiexec",
            launcher,
            "--output",
            folder
        );
        Assert.That(
            (outcome.ExitCode, outcome.Errors.Contains("exit code 9: no route to host")),
            Is.EqualTo((1, true)),
            outcome.Errors
        );
        Assert.That(
            Rows(folder, "runs.csv").Select(run => run["failure"] + run["converged"]),
            Has.Member("true").And.Member("exit code 9: no route to host")
        );
        Assert.That(
            File.ReadAllText(Path.Join(folder, "report.html")),
            Does.Contain("Failed runs").And.Contain("Absolute speedup")
        );
    }

    [Test]
    public void EveryRunMayFail()
    {
        string folder = Places.Fresh("study");
        Outcome outcome = Command.Run(
            "study",
            "all",
            Places.Write("a b\n"),
            "--pages",
            "10",
            "--ranks",
            "1",
            "--timeout",
            "1e-9",
            "--repeats",
            "1",
            "--output",
            folder
        );
        Assert.That(outcome.Errors, Does.Contain("--timeout allows more"));
        Assert.That(File.ReadAllText(Path.Join(folder, "report.html")), Does.Contain("Failed runs"));
    }

    [Test]
    public void BalanceTakesThePartitionersNamed()
    {
        string folder = Places.Fresh("study");
        Outcome outcome = Command.Run(
            "study",
            "balance",
            "--pages",
            "500",
            "--ranks",
            "3",
            "--partition",
            "hash,nnz,hash",
            "--output",
            folder
        );
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(Rows(folder, "tables/balance.csv").Select(row => row["Partitioner"]), Is.EqualTo(["nnz", "hash"]));
        Assert.That(FirstFigure(folder), Is.EqualTo("balance"));
        Assert.That(
            Command.Run("study", "alpha", "--partition", "nnz", "--output", folder).Errors,
            Does.Contain("expected it with balance or all")
        );
    }

    [Test]
    public void ACrawlIsAGraphToStudy()
    {
        string folder = Places.Fresh("study");
        string store = Places.Write(File.ReadAllBytes(Places.Sample("v1.db")), "site.db");
        Outcome outcome = Command.Run(
            "study",
            "convergence",
            store,
            "--repeats",
            "1",
            "--tol",
            "1e-4",
            "--output",
            folder
        );
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(
            Rows(folder, "tables/convergence.csv").Select(row => double.Parse(row["True error"])),
            Is.Not.Empty.And.All.LessThan(1e-4)
        );
    }

    [Test]
    public void AVersion1StudyOpensWithNothingRunAgain([Values("speedup", "balance", "restart")] string kind)
    {
        string journal = Places.Write(File.ReadAllBytes(Places.Sample("v1-study.jsonl")), "study.jsonl");
        string folder = Path.GetDirectoryName(journal)!;
        Outcome outcome = Command.Run(
            "study",
            kind,
            "--pages",
            "12",
            "--ranks",
            "1",
            "--repeats",
            "1",
            "--latency",
            "1",
            "--bandwidth",
            "1",
            "--output",
            folder
        );
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        // Only the partitioners that came after it are added.
        Assert.That(
            File.ReadLines(journal).Where(line => !Regex.IsMatch(line, "partition (seams|clusters) in")),
            Is.EqualTo(File.ReadAllLines(Places.Sample("v1-study.jsonl")))
        );
        Assert.That(
            Rows(folder, "runs.csv"),
            Has.Count.EqualTo(File.ReadLines(journal).Count(line => line.Contains("\"command\"")))
        );
    }

    [TestCase(1, "auto")]
    [TestCase(3, "power")]
    public async Task ARunReportKeepsPageNamesAsText(int ranks, string method)
    {
        string report = Places.Fresh("run.html");
        string graph = Places.Write($"a\t{Markup}\n{Markup}\tb\nb\t{Markup}\nc\ta\n", "<b>.tsv");
        string[] words = ["rank", graph, "--method", method, "--report", report];
        Assert.That((ranks == 1 ? Command.Run(words) : Command.Under("openmpi", ranks, words).Run()).ExitCode, Is.Zero);
        Rendered page = await Browser.Open(report);
        Assert.That(page.Text, Does.Contain(Markup).And.Contain("PageRank of <b>.tsv"));
        Assert.That(File.ReadAllText(report), Does.Contain(">estimate<"));
        Assert.That((page.Figures, page.ForeignElements), Is.EqualTo((4, 0)));
        Assert.That(page.Faults.Concat(page.Requests), Is.Empty);
    }

    [Test]
    public async Task TheBrowserCheckSeesFaults()
    {
        Rendered page = await Browser.Open(
            Places.Write(
                "<figure><svg width=90 height=40><text y=20>one</text><text "
                    + "y=22>two</text></svg></figure><img src=absent.png>",
                "bad.html"
            )
        );
        Assert.That((page.Faults.Length, page.Requests.Length, page.ForeignElements), Is.EqualTo((1, 1, 1)));
    }

    private static string FirstFigure(string folder) =>
        File.ReadAllText(Path.Join(folder, "report.html")).Split("<figure id=\"figure-")[1].Split('"')[0];

    private static List<Dictionary<string, string>> Rows(string folder, string file)
    {
        string[][] lines =
        [
            .. File.ReadLines(Path.Join(folder, file))
                .Select(line => Commas().Split(line).Select(cell => cell.Trim('"')).ToArray()),
        ];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    [GeneratedRegex(""",(?=(?:[^"]*"[^"]*")*[^"]*$)""")]
    private static partial Regex Commas();
}

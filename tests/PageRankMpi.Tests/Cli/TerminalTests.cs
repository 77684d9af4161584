using System.Diagnostics;

namespace PageRankMpi.Tests;

/// <summary>The command line among other programs: pipes, signals, shells and terminals.</summary>
internal sealed class TerminalTests
{
    private static readonly Lazy<string> Web = new(() =>
    {
        string path = Places.Fresh("web.prg");
        Command.Run("generate", "web", "--pages", "50000", "--output", path);
        return path;
    });

    [TestCase("rank GRAPH --top 50000")]
    [TestCase("rank GRAPH --output -")]
    [TestCase("hits GRAPH --output /dev/stdout --tol 1e-3")]
    public void AClosedPipeIsNoFault(string words)
    {
        Outcome outcome = new Command(
            "bash",
            "-c",
            $"set -o pipefail; '{Command.Program}' {words.Replace("GRAPH", Web.Value)} --quiet | head -n 1"
        ).Run();
        Assert.That((outcome.ExitCode, outcome.Errors, outcome.Output.Count('\n')), Is.EqualTo((0, "", 1)));
    }

    [Test]
    public void StandardOutputIsAppendedTo()
    {
        string log = Places.Write("earlier\n", "log");
        new Command(
            "bash",
            "-c",
            $"'{Command.Program}' rank '{Places.Write("a a\n")}' --output - --stats - >>'{log}'"
        ).Run();
        Assert.That(File.ReadAllText(log), Does.StartWith("earlier\npage\tscore\na\t1\n{").And.EndWith("}\n"));
    }

    [Test]
    public void CtrlCEndsARunAndLeavesNoFile()
    {
        string scores = Places.Fresh("scores.tsv");

        // A test run in the background would pass on its own deafness to SIGINT.
        using Process process = new Command(
            "env",
            "--default-signal=INT",
            Command.Program,
            "rank",
            Web.Value,
            "--method",
            "power",
            "--iterations",
            "1e9",
            "--output",
            scores
        ).Start();
        Assert.That(process.StandardError.ReadLine(), Does.StartWith("read "));
        new Command("kill", "-INT", $"{process.Id}").Run();
        Assert.That(
            (process.WaitForExit(60_000), process.ExitCode, process.StandardError.ReadToEnd()),
            Is.EqualTo((true, 130, ""))
        );
        Assert.That(Directory.GetFiles(Path.GetDirectoryName(scores)!), Is.Empty);
    }

    [TestCase("", true)]
    [TestCase("--quiet", false)]
    public void ATerminalGetsProgressAndNoEscapeCodes(string flag, bool progress)
    {
        Outcome outcome = new Command(
            Command.Require("script"),
            "-qec",
            $"'{Command.Program}' rank '{Web.Value}' --method power --iterations 6000 {flag}",
            "/dev/null"
        )
        {
            Environment = { ["TERM"] = "xterm-256color", ["NO_COLOR"] = "1" },
        }.Run();
        Assert.That(outcome.Output, Does.Contain("rank  score").And.Not.Contain("\e"));
        Assert.That(
            (outcome.Output.Contains("\riteration "), outcome.Output.Contains("machine ")),
            Is.EqualTo((progress, progress))
        );
    }

    [TestCase("ra", "rank")]
    [TestCase("rank g --me", "--method --memory")]
    [TestCase("rank g --method bi", "bicg bicgstab")]
    [TestCase("rank g --exchange = h", "halo")]
    [TestCase("search s --order r", "relevance")]
    [TestCase("study a", "alpha all")]
    [TestCase("rank gra", "")]
    public void BashCompletes(string typed, string offered) =>
        Assert.That(
            new Command(
                "bash",
                "-c",
                $"source <('{Command.Program}' completion bash); COMP_WORDS=(pagerank {typed}); "
                    + $"COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _pagerank; echo \"${{COMPREPLY[*]}}\""
            )
                .Run()
                .Output,
            Is.EqualTo(offered + "\n")
        );

    [Test]
    public void AMistypedVerbGetsASuggestion() =>
        Assert.That(Command.Run("stduy").Errors, Does.Contain("did you mean study?"));

    [Test]
    public void TheVersionNamesTheMpiInUse([Values("mpich", "openmpi")] string family)
    {
        string library = family == "mpich" ? @"MPICH \d" : @"Open MPI v\d";
        Assert.That(
            Command.Under(family, 2, "--version").Run().Output,
            Does.Match($@"^pagerank \d+\.\d+\.\d+\s+SIMD: \w+\s+MPI: {library}[\d.]*, 2 ranks\s*$")
        );
        Assert.That(Command.Run("--version").Output, Does.Match(library));
    }
}

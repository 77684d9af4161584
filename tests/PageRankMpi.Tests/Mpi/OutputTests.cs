using System.Diagnostics;
using PageRankMpi.Graphs.Generators;

namespace PageRankMpi.Tests;

/// <summary>Real mpiexec runs that write scores when a rank is killed, or cannot see the output's folder.</summary>
[NonParallelizable]
internal sealed class OutputTests
{
    private const string Small = "a b\nb c\nc a\nc d\n";

    [TestCase("mpich", "scores.tsv")]
    [TestCase("openmpi", "ranks/")]
    public void AKillWhileWritingCostsNothing(string family, string name)
    {
        const int Pages = 3_000_000;
        string graph = Places.Write($"%%MatrixMarket matrix coordinate pattern general\n{Pages} {Pages} 1\n1 2\n");
        string output = Places.Fresh(name);
        var folder = new DirectoryInfo(Path.GetDirectoryName(output.TrimEnd('/'))!);
        Command job = Command.Under(family, 2, "rank", graph, "--output", output);
        KillARank(job, output, () => folder.GetFiles("*", SearchOption.AllDirectories).Any(IsLarge));

        Assert.That(job.Run().ExitCode, Is.Zero);
        Assert.That(ScoreWriterTests.Body(output).AsSpan().Count('\n'), Is.EqualTo(Pages));
        Assert.That(folder.GetFileSystemInfos(".*", SearchOption.AllDirectories), Is.Empty, "nothing is left over");

        static bool IsLarge(FileInfo file) => file.Exists && file.Length > 10_000;
    }

    [TestCase("mpich", "ranks/")]
    [TestCase("openmpi", "scores.tsv")]
    public void AKillWhileReadingCostsNothing(string family, string name)
    {
        // The job waits in a pipe that is opened and never fed.
        string graph = Places.Fresh("graph.txt");
        string output = Places.Fresh(name);
        new Command("mkfifo", graph).Run();
        Task<FileStream> feeding = Task.Run(() =>
            File.Open(graph, FileMode.Open, FileAccess.Write, FileShare.ReadWrite)
        );
        Command job = Command.Under(family, 2, "rank", graph, "--output", output);
        KillARank(job, output, () => feeding.IsCompleted);
        feeding.Result.Dispose();

        File.Move(Places.Write(Small), graph, overwrite: true);
        Assert.That(job.Run().ExitCode, Is.Zero);
        Assert.That(ScoreWriterTests.Body(output), Does.StartWith("c\t0.3"));
    }

    [TestCase("mpich", "ranks/")]
    [TestCase("openmpi", "scores.tsv")]
    public void RankZeroWritesForAHostThatLacksTheFolder(string family, string name)
    {
        string output = Places.Fresh(name);
        string folder = Path.GetDirectoryName(output.TrimEnd('/'))!;
        string hide = $"mount -t tmpfs apart {folder}";
        if (new Command(Command.Require("unshare"), "--mount", "bash", "-c", hide).Run().ExitCode != 0)
            Assert.Ignore("skipped: hiding a folder from one rank needs root");

        string graph = KernelTests.Generated(GeneratorKind.Web, 60_000);
        string job = $"exec {Command.Program} rank {graph} --alpha 0.5 --output {output} --checkpoint {folder}/saves";
        string script =
            $"[ ${{PMI_RANK:-$OMPI_COMM_WORLD_RANK}} = 1 ] || {job}; unshare --mount sh -c '{hide} && {job}'";
        Assert.That(Command.Launched(family, 3, "bash", "-c", script).Run().ExitCode, Is.Zero);
        Assert.That(Command.Launched(family, 2, "bash", "-c", script).Run().Errors, Does.Contain("resumed from"));

        Dictionary<string, double> scores = Job.ReadScores(Places.Write(ScoreWriterTests.Body(output)));
        Assert.That(scores.Values, Is.Ordered.Descending);
        Assert.That(Job.Distance(scores, KernelTests.Pushed(GeneratorKind.Web, 60_000, 0.5, 45)), Is.LessThan(1e-10));
    }

    /// <summary>
    /// Kills the job's last rank at some moment, and checks that it ends and spares an earlier output.
    /// </summary>
    private static void KillARank(Command job, string output, Func<bool> hasCome)
    {
        Command.Run("rank", Places.Write("x y\n"), "--output", output);
        string earlier = ScoreWriterTests.Body(output);
        using Process launcher = job.Start();
        Assert.That(() => Command.RanksUnder(launcher.Id).Count(), Is.EqualTo(2).After(60_000, 5));
        using var victim = Process.GetProcessById(Command.RanksUnder(launcher.Id).Last());
        while (!launcher.HasExited && !Attempt(hasCome))
            Thread.Sleep(1);
        victim.Kill();
        Assert.That(launcher.WaitForExit(30_000), "all ranks end");
        Assert.That(launcher.ExitCode, Is.Not.Zero);
        Assert.That(ScoreWriterTests.Body(output), Is.EqualTo(earlier));
    }

    /// <summary>The job's trial files come and go while the folder is listed.</summary>
    private static bool Attempt(Func<bool> look)
    {
        try
        {
            return look();
        }
        catch (IOException)
        {
            return false;
        }
    }
}

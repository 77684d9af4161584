namespace PageRankMpi.Tests;

internal sealed class RankingVerbTests
{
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
}

using System.Text;

namespace PageRankMpi.Tests;

/// <summary>Small files that would take far more memory than is allowed, given to the executable.</summary>
internal sealed class MemoryWatchTests
{
    [TestCase("", "1 2\n", "")]
    [TestCase("*Vertices 2\n*Arcs\n", "1 2\n", "")]
    [TestCase("<graphml><graph><node id='", "xxxx", "'/></graph></graphml>")]
    [TestCase("{\"nodes\":[", "    ", "]}")]
    public void ACompressedFloodIsRefused(string start, string repeated, string end) =>
        AssertRefused(Command.Run("rank", Flood(start, repeated, end), "--memory", "80"));

    [Test]
    public void AllRanksRefuseTogether([ValueSource(typeof(Command), nameof(Command.Families))] string family) =>
        AssertRefused(Command.Under(family, 2, "rank", Flood("", "1 2\n", ""), "--memory", "80").Run());

    [TestCase("%%MatrixMarket matrix coordinate pattern general\n49000000 49000000 1\n1 2\n")]
    [TestCase("*Vertices 49000000\n1 a\n")]
    public void DeclaredPagesAreRefused(string text) =>
        AssertRefused(Command.Run("rank", Places.Write(text), "--memory", "80"));

    [Test]
    public void AGraphThatFitsIsRanked()
    {
        Outcome outcome = Command.Run("rank", Flood("", "1 2\n", "", mebibytes: 4), "--memory", "80");
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
    }

    /// <summary>A million pages in a ring, which all score alike.</summary>
    [TestCase(90, true)]
    [TestCase(200, false)]
    public void AutoTakesPowerIfOnlyThatFits(int megabytes, bool takesPower)
    {
        const int Pages = 1_000_000;
        string path = Places.Fresh("ring.prg");
        using (var ring = LinkGraph.FromLinks(Enumerable.Range(0, Pages).Select(page => (page, (page + 1) % Pages))))
            ring.Save(path);
        Outcome outcome = Command.Run("rank", path, "--memory", $"{megabytes}", "--top", "1");
        Assert.That(outcome.Output, Does.Contain("0.00000100000000"), outcome.Errors);
        Assert.That(outcome.Errors.Contains("Power ran in its place"), Is.EqualTo(takesPower));
    }

    private static void AssertRefused(Outcome outcome)
    {
        Assert.That(outcome.Errors, Does.Contain("too large").And.Contain("--memory"));
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
    }

    /// <summary>A gzip file may be many gzip files end to end.</summary>
    private static string Flood(string start, string repeated, string end, int mebibytes = 400)
    {
        byte[] piece = Packed(string.Concat(Enumerable.Repeat(repeated, (1 << 20) / repeated.Length)));
        byte[] all =
        [
            .. Packed(start),
            .. Enumerable.Repeat(piece, mebibytes).SelectMany(bytes => bytes),
            .. Packed(end),
        ];
        return Places.Write(all, "flood.gz");
    }

    private static byte[] Packed(string text) => Places.Gzip(Encoding.UTF8.GetBytes(text));
}

using System.Collections;

namespace PageRankMpi.Tests;

/// <summary>Every third page lists its targets, and the two after it each copy the page before and add one.</summary>
[TestFixture(false)]
[TestFixture(true)]
internal sealed class BvGraphTests(bool littleEndian)
{
    private const int Pages = 90;

    [Test]
    public void AnyNumberOfReadersFindsTheLinks([Values(1, 4)] int ranks, [Values(1, 3)] int threads)
    {
        (string path, string[] links) = Write();
        Seen seen = new Job(path) { Ranks = ranks, Threads = threads }.Load();
        Assert.That(seen.Links, Is.EquivalentTo(links));
        Assert.That(seen.Notes, Is.Empty);
    }

    [Test]
    public void OffsetsThatAreCutShortAreNotUsed()
    {
        (string path, string[] links) = Write();
        string offsets = Path.ChangeExtension(path, ".offsets");
        File.WriteAllBytes(offsets, File.ReadAllBytes(offsets)[..20]);
        Seen seen = new Job(path) { Ranks = 2 }.Load();
        Assert.That(seen.Links, Is.EquivalentTo(links));
        Assert.That(seen.Notes, Has.One.Contains("does not fit"));
    }

    [Test]
    public void OffsetsThatAreWrongAreRefused() =>
        Assert.That(new Job(Write(slip: 1).Path) { Ranks = 3 }.Refusal(), Does.Contain("damaged"));

    /// <param name="slip">Bits by which all offsets but the first and the last are too large.</param>
    private (string Path, string[] Links) Write(int slip = 0)
    {
        List<bool> graph = [];
        List<bool> offsets = [];
        List<string> links = [];
        List<int> targets = [];
        Gamma(offsets, 0);
        for (int page = 0; page < Pages; page++)
        {
            int start = graph.Count;
            bool copies = page % 3 > 0;
            int target = page * 37 % Pages;
            targets = copies ? [.. targets, target] : [target];
            links.AddRange(targets.Select(other => $"{page}>{other}"));
            Gamma(graph, targets.Count);
            graph.AddRange(copies ? [false, true] : [true]);
            if (copies)
                Gamma(graph, 0);
            Gamma(graph, target >= page ? 2 * (target - page) : 2 * (page - target) - 1);
            Gamma(offsets, graph.Count - start + (page == 0 ? slip : 0) - (page == Pages - 1 ? slip : 0));
        }

        string path = Places.Write(Packed(graph), "g.graph");
        File.WriteAllBytes(Path.ChangeExtension(path, ".offsets"), Packed(offsets));
        File.WriteAllText(
            Path.ChangeExtension(path, ".properties"),
            $"nodes={Pages}\narcs={links.Count}\nwindowsize=1\nmaxrefcount=2\nminintervallength=0\n"
                + $"compressionflags=RESIDUALS_GAMMA\nendianness={(littleEndian ? "little" : "big")}\n"
        );
        return (path, [.. links]);
    }

    private void Gamma(List<bool> bits, int value)
    {
        int length = int.Log2(value + 1);
        IEnumerable<bool> lowestFirst = Enumerable.Range(0, length).Select(bit => ((value + 1) >> bit) % 2 == 1);
        bits.AddRange([.. new bool[length], true, .. littleEndian ? lowestFirst : lowestFirst.Reverse()]);
    }

    private byte[] Packed(List<bool> bits)
    {
        var packed = new BitArray((bits.Count + 7) / 8 * 8);
        for (int bit = 0; bit < bits.Count; bit++)
            packed[littleEndian ? bit : bit ^ 7] = bits[bit];
        byte[] bytes = new byte[packed.Length / 8];
        packed.CopyTo(bytes, 0);
        return bytes;
    }
}

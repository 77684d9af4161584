using PageRankMpi.Formats;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Generators;

namespace PageRankMpi.Tests;

/// <summary>The last of three ranks is given a copy of the file, as a host with its own disk would be.</summary>
internal sealed class FileCopiesTests
{
    private const int Lines = 600_000;

    [Test]
    public void ACopyThatDiffersAnywhereIsRefused([Values(20_000, Lines / 2, Lines - 1)] int line)
    {
        string[] lines = [.. Enumerable.Repeat("1 2\n", Lines)];
        string original = Places.Write(string.Concat(lines));
        Assert.That(PagesOf(original, Places.Write(string.Concat(lines))), Is.EqualTo(2));

        lines[line] = "2 1\n";
        string copy = Places.Write(string.Concat(lines));
        Assert.That(
            () => PagesOf(original, copy),
            Throws.TypeOf<InputException>().With.Message.Contain("another version")
        );
    }

    [Test]
    public void APrgFileIsComparedByItsChecksums()
    {
        string original = Places.Fresh("g.prg");
        PrgWriter.Write(Generator.Create(GeneratorKind.Random, 5000, 1), new OutputFile(original));
        byte[] bytes = File.ReadAllBytes(original);
        Assert.That(PagesOf(original, Places.Write(bytes)), Is.EqualTo(5000));

        bytes[^1] ^= 1;
        Assert.That(
            () => PagesOf(original, Places.Write(bytes)),
            Throws.TypeOf<InputException>().With.Message.Contain("another version")
        );
    }

    private static long PagesOf(string original, string copy) => ThreadWorld.Run(3, 1, machine =>
        {
            using LoadedGraph loaded = GraphLoader.Load(
                machine,
                machine.World.Rank < 2 ? original : copy,
                new ReadOptions()
            );
            return (long)loaded.Graph.Pages;
        })[0];
}

using PageRankMpi.Formats;

namespace PageRankMpi.Tests;

/// <summary>Tables that are not text. The samples were written by pyarrow, and by pandas with openpyxl.</summary>
[TestFixture(1)]
[TestFixture(3)]
internal sealed class TableTests(int ranks)
{
    private static readonly string[] Typed = ["types.parquet", "types.arrow"];

    public static byte[] Sample(string name) =>
        File.ReadAllBytes(Path.Join(Places.Root, "tests", "PageRankMpi.Tests", "Samples", name));

    [Test]
    public void ColumnsOfEveryTypeAreRead([ValueSource(nameof(Typed))] string name)
    {
        var weighted = new ReadOptions { Weights = WeightUse.Require };
        Assert.That(Links(name, weighted), Is.EqualTo("-3>1:1.25 1>2:0.1 2>60000:2"));
        Assert.That(
            Links(name, weighted with { Columns = new(Weight: "halfweight") }),
            Is.EqualTo("-3>1:2 1>2:0.5 2>60000:1")
        );
        Assert.That(Links(name, new() { Where = [new("kind", "b")] }), Is.EqualTo("2>60000"));
    }

    [Test]
    public void AWholeDoubleIsTheSamePageAsTheInteger([ValueSource(nameof(Typed))] string name) =>
        Assert.That(
            On(Sample(name), new() { Columns = new("big", "exact") }).Load().Pages,
            Is.EqualTo(new[] { "2", "3", "100000000000000000" })
        );

    [Test]
    public void AChosenColumnOfListsIsRefused([ValueSource(nameof(Typed))] string name) =>
        Assert.That(
            On(Sample(name), new() { Columns = new("embedding", "dst") }).Refusal(),
            Does.Contain("expected text or numbers")
        );

    [Test]
    public void JoinedFilesAreRefused([ValueSource(nameof(Typed))] string name) =>
        Assert.That(On([.. Sample(name), .. Sample(name)], new()).Refusal(), Does.Contain("joined end to end"));

    [Test]
    public void TheSheetWithLinksIsFound()
    {
        Seen seen = On(Sample("links.xlsx"), new() { Weights = WeightUse.Require }).Load();
        Assert.That(string.Join(' ', seen.Links), Is.EqualTo("007>1:3 1>2:0.5 2>007:2"));
        Assert.That(seen.Notes, Has.Some.Contain("only 'Links' is read; --sheet"));
        Assert.That(On(Sample("links.xlsx"), new() { Sheet = "Other" }).Refusal(), Does.Contain("'About', 'Links'"));
    }

    [Test]
    public void ACompressedTableIsRead([Values("types.parquet", "types.arrow")] string name) =>
        Assert.That(On(Places.Gzip(Sample(name)), new()).Load().Links, Has.Length.EqualTo(3));

    private string Links(string name, ReadOptions options) => string.Join(' ', On(Sample(name), options).Load().Links);

    private Job On(byte[] file, ReadOptions options) =>
        new(Places.Write(file, "table")) { Ranks = ranks, Read = options };
}

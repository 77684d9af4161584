using System.Text;
using PageRankMpi.Formats;

namespace PageRankMpi.Tests;

/// <summary>A guess is proven by the file or told to the user, and two likely readings are refused.</summary>
internal sealed class FormatDetectionTests
{
    /// <summary>A text, its format, and its links.</summary>
    public static readonly string[][] Guesses =
    [
        ["a\tpp\tb c\td\nlone\n", "sif", "a>b c a>d"],
        ["a cites b\nb cites c\n", "sif", "a>b b>c"],
        ["# a\nb\nc\n# b\nc\n", "lgl", "a>b a>c b>c"],
        ["# a\nb 2\n# b\na 0.5\n", "lgl", "a>b:2 b>a:0.5"],
        ["0 1 0 0\n0 0 2 0\n0 0 0 0\n3 0 0 0\n", "matrix", "0>1:1 1>2:2 3>0:3"],
        [",a,b\na,0,2\nb,3,0\n", "matrix", "a>b:2 b>a:3"],
        [",0,1\n0,0,2\n1,3,0\n", "matrix", "0>1:2 1>0:3"],
        [";a;b;c\nc;1,5\na;;;2\n", "matrix", "a>c:2 c>a:1.5"],
        ["source,b,c,d\na,1,0,0\nb,0,2,3\n", "matrix", "a>b:1 b>c:2 b>d:3"],
        ["\"a\" \"b\"\n\"a\" 0 2\n\"b\" 3 0\n", "matrix", "a>b:2 b>a:3"],
        ["a,b,c,d\n0,1,0,0\n0,0,0,0\n0,0,0,2\n0,0,0,0\n", "matrix", "a>b:1 c>d:2"],
        ["1 2 3 4\n2 3\n3\n", "adjacency", "1>2 1>3 1>4 2>3"],
    ];

    [TestCaseSource(nameof(Guesses))]
    public void AGuessIsTold(string text, string format, string links)
    {
        Seen seen = On(text).Load();
        Assert.That((seen.Format, string.Join(' ', seen.Links)), Is.EqualTo((format, links)));
        Assert.That(seen.Notes, Has.Some.Contain("--format edges"));
    }

    [TestCase("0 1 1\n1 0 0\n0 1 0\n", "matrix", "0>1:1 0>2:1 1>0:1 2>1:1")]
    [TestCase("# 1\n2 5\n# 2\n1 7\n", "lgl", "1>2:5 2>1:7")]
    public void TwoLikelyReadingsAreBothShown(string text, string format, string links)
    {
        Job job = On(text);
        Assert.That(job.Refusal(), Does.Contain("--format edges").And.Contain($"--format {format}"));
        Seen chosen = (job with { Read = job.Read with { Format = format } }).Load();
        Assert.That(string.Join(' ', chosen.Links), Is.EqualTo(links));
    }

    [TestCase("0 1\n1 0\n", 2)]
    [TestCase("1 2 0.5\n2 3 1\n3 1 2\n", 3)]
    [TestCase("0 1 1\n0 2 1\n1 0 1\n", 3)]
    [TestCase("1 2 1 1999\n2 3 1 2000\n3 1 1 2001\n3 2 1 2002\n", 4)]
    [TestCase("source,target,weight\n0,1,1\n1,0,1\n0,0,1\n", 3)]
    [TestCase("# first\n1 2\n# second\n2 3\n", 2)]
    [TestCase("# links\na,b\nb,c\n", 2)]
    [TestCase("a b\nb c\n#\nc a\n", 3)]
    [TestCase("graph tree\ntree dl\n", 2)]
    [TestCase("<a> <b>\n<b> <c>\n", 2)]
    public void EdgeListsStayEdgeLists(string text, int links)
    {
        Seen seen = On(text).Load();
        Assert.That((seen.Format, seen.Links.Length), Is.EqualTo(("edges", links)));
    }

    [TestCase("\u0080\u0004\u0095 x", "pickle")]
    [TestCase("ccopy_reg\n_reconstructor\n", "pickle")]
    [TestCase("ORC\u0011\0\0", "ORC")]
    [TestCase("Obj\u0001\u0004", "Avro")]
    [TestCase("\u00E2\u009B\u00BE gt\u0001", "graph-tool")]
    [TestCase("X\n\0\0\0\u0003", "RDS")]
    [TestCase("%PDF-1.4\n1 0 obj\n", "PDF")]
    [TestCase(">>graph6<<EQjO\n", "graph6")]
    [TestCase("DL n=3\nformat = edgelist1\ndata:\n1 2\n", "UCINET")]
    [TestCase("nodedef>name VARCHAR,label VARCHAR\na,b\n", "GDF")]
    [TestCase("1 home\n2 about\n#\n1 2\n", "TGF")]
    [TestCase("c a road map\np sp 2 1\na 1 2 5\n", "DIMACS")]
    [TestCase("<http://a> <http://p> <http://b> .\n", "N-Triples")]
    [TestCase("@prefix e: <http://e/> .\n", "Turtle")]
    [TestCase("<graph label=\"g\"><node id=\"1\"/></graph>", "XGMML")]
    [TestCase("graph TD\na b\n", "Mermaid")]
    [TestCase("version https://git-lfs.github.com/spec/v1\nsize 12\n", "Git LFS")]
    [TestCase("{\"a\": [\"b\"],\n\"b\": []}", "JSON")]
    [TestCase("0 0 0 0 0 1\n0 1 0 0 0 0\n", "a square matrix")]
    public void OtherFormatsAreRefusedByName(string bytes, string name) =>
        Assert.That(new Job(Places.Write(Encoding.Latin1.GetBytes(bytes))).Refusal(), Does.Contain(name));

    [Test]
    public void AMatrixLargerThanTheSampleIsRead([Values(210, 3000)] int pages)
    {
        string zero = pages < 1000 ? "0.000000000000000000e+00" : "0";
        IEnumerable<string> rows = Enumerable
            .Range(0, pages)
            .Select(row =>
                string.Join(' ', Enumerable.Range(0, pages).Select(column => column == (row + 1) % pages ? "1" : zero))
            );
        Seen seen = On(string.Join('\n', rows)).Load();
        Assert.That(seen.Links, Has.Length.EqualTo(pages).And.Contain($"{pages - 1}>0:1"));
    }

    private static Job On(string text) => Job.Of(text) with { Read = new() { Weights = WeightUse.IfPresent } };
}

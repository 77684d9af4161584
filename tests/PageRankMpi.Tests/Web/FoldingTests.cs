using static PageRankMpi.Tests.Crawls;
using static PageRankMpi.Tests.Support.TestSite;

namespace PageRankMpi.Tests;

internal sealed class FoldingTests
{
    private static readonly string Filler = new('w', 600);

    [TestCase("", "Link: </a,b>; rel=preload, </real>; title=\"x, y\"; rel=\"Canonical\"", "/>/real")]
    [TestCase("<link rel=canonical href=moved>", "X: y", "/>/real")]
    [TestCase("<meta http-equiv=refresh content='0;url=real'>", "X: y", "/>/real")]
    [TestCase("", "Refresh: 0; url=moved", "/>/real")]
    [TestCase("<body><link rel=canonical href=real>", "X: y", "/>/page")]
    [TestCase("text <link rel=canonical href=real>", "X: y", "/>/page")]
    [TestCase("<link rel=canonical href=back>", "X: y", "/>/page")]
    [TestCase("<link rel=canonical href=gone>", "X: y", "/>/page")]
    public void APageMayStandForAnother(string html, string header, string graph)
    {
        using TestSite site = Serve(
            ("/", Links("page")),
            ("/page", Ok(html, "Content-Type: text/html", header)),
            ("/moved", Moved("real")),
            ("/back", Moved("page")),
            ("/real", Html("real"))
        );
        Assert.That(Graph(site), Is.EqualTo(graph));
    }

    [TestCase("Home", "/>/a /a>/")]
    [TestCase("Other words", "/>/a />/index.html /a>/index.html /index.html>/a")]
    public void AFolderAndItsIndexAreOnePageIfTheySayTheSame(string words, string graph)
    {
        const string links = "<a href=index.html></a><a href=a></a>";
        using TestSite site = Serve(
            ("/", Html($"Home<!-- served at 1 -->{links}")),
            ("/index.html", Html($"{words}<!-- served at 2 -->{links}")),
            ("/a", Links("index.html"))
        );
        Assert.That(Graph(site), Is.EqualTo(graph));
    }

    [Test]
    public void CopiesAreFoldedUnlessTheirLinksDiffer()
    {
        string page = Html(Filler + "<a href=next></a>");
        using TestSite site = Serve(
            ("/", Links("a", "a?from=home", "d/a", "stub1", "stub2")),
            ("/a", page),
            ("/a?from=home", page),
            ("/d/a", page),
            ("/stub1", Html("soon")),
            ("/stub2", Html("soon"))
        );
        Assert.That(Graph(site), Is.EqualTo("/>/a />/d/a />/stub1 />/stub2 /a>/next /d/a>/d/next"));
    }

    [Test]
    public void EmptySegmentsAndNumbersAreNoTrap()
    {
        using TestSite site = Serve(("/", Links("/a//b//c/", "/0/0/0/0", "/x/x/x/x")));
        Assert.That(Graph(site), Is.EqualTo("/>/0/0/0/0 />/a//b//c/"));
    }
}

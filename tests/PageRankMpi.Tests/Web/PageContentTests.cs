using System.Text;
using PageRankMpi.Web;

namespace PageRankMpi.Tests;

internal sealed class PageContentTests
{
    private const string Origin = "http://h.test";

    [TestCase("<nav><div><a href=a></a></div></nav><a href=b></a>", "/a")]
    [TestCase("<div role=navigation><a href=a></a><a href=b></a></div><p><a href=b></a>", "/a")]
    [TestCase("<div class='x navfooter'><table><td><a href=a></a></div><a href=b></a>", "/a")]
    [TestCase("<div class=has-sidebar><a href=b></a></div><footer><a href=a></a></footer>", "/a")]
    [TestCase("<div id=menu><main><aside><a href=b></a></aside><a rel=next href=a></a></main></div>", "/a")]
    public void LinksStandInNavigationOrInContent(string html, string navigation)
    {
        Dictionary<string, PageLink> links = Read(html).Content!.Links;
        Assert.That(links.Keys, Is.EquivalentTo(new[] { Origin + "/a", Origin + "/b" }));
        Assert.That(links.Single(link => link.Value.IsNavigation).Key, Is.EqualTo(Origin + navigation));
    }

    [TestCase("<meta http-equiv=refresh content='0; URL=new'>", "/new")]
    [TestCase("<meta http-equiv=REFRESH content=\"5,url = 'a b' c\">", "/a%20b")]
    [TestCase("<meta http-equiv=refresh content='0.5 new'>", "/new")]
    [TestCase("<meta http-equiv=refresh content='30'>", null)]
    [TestCase("<meta http-equiv=refresh content='1; url=page'>", null)]
    [TestCase("<meta http-equiv=refresh content='1800; url=logout'>", null)]
    [TestCase("<noscript><meta http-equiv=refresh content='0; url=plain'></noscript>", null)]
    public void AQuickRefreshIsARedirect(string html, string? target) =>
        Assert.That(
            (Read(html).State, Read(html).Detail),
            Is.EqualTo(target is null ? (PageState.Html, "") : (PageState.Redirect, Origin + target))
        );

    [TestCase("<template><a href=no></a></template><textarea><a href=no></textarea><a href=a>", "/a")]
    [TestCase("<base href=/d/><a href='#part'></a>", "/d/")]
    [TestCase("<meta charset=windows-1252><a href='&eacute;?q=&eacute;&#26085;'>", "/%C3%A9?q=%E9%26%2326085%3B")]
    public void LinksAreThoseOfABrowser(string html, string target) =>
        Assert.That(Read(html).Content!.Links.Keys, Is.EqualTo(new[] { Origin + target }));

    [Test]
    public void TextIsSortedIntoItsFields() =>
        Assert.That(
            Read(
                "<svg><title>Icon</title></svg><title>T &amp; "
                    + "U</title><nav>Menu</nav><h1>H</h1>w<b>or</b>d<script>x</script>"
            ).Content!.Text,
            Is.EqualTo(new PageText("T & U", "H", "H word", "Menu"))
        );

    private static Fetched Read(string html) =>
        PageContent.Read(
            Origin + "/page",
            Encoding.UTF8.GetBytes(html),
            MediaType.Html,
            new(PageState.OtherFile),
            new()
        );
}

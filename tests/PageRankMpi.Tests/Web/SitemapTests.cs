using System.Text;
using PageRankMpi.Web;
using static PageRankMpi.Tests.Crawls;
using static PageRankMpi.Tests.Support.TestSite;

namespace PageRankMpi.Tests;

internal sealed class SitemapTests
{
    [Test]
    public void IndexesAndGzipLeadToOrphansButNotOutOfScope()
    {
        using TestSite other = Serve();
        string pages =
            $"\n<?xml version='1.0'?><urlset><url><loc> /lone?a=1&amp;b=2 </loc><image><loc>/image</loc></image></url>"
            + $"<url><loc>/linked</loc></url><url><loc>{other.Url}/page</loc></url></urlset>";
        using TestSite site = Serve(
            ("/robots.txt", Ok($"Sitemap: /index.xml\nSitemap: {other.Url}/map.xml")),
            ("/index.xml", Ok(Index("/index.xml", "/moved", "/away", "/missing"))),
            ("/moved", Moved("/pages.xml.gz")),
            ("/away", Moved(other.Url + "/away.xml")),
            ("/pages.xml.gz", Ok(Encoding.Latin1.GetString(Places.Gzip(Encoding.UTF8.GetBytes(pages))))),
            ("/", Links("linked")),
            ("/linked", Html("")),
            ("/lone?a=1&b=2", Links("/"))
        );
        List<string> notes = [];
        Audit audit = Store.Read(Crawl(site.Url, Quick with { Note = notes.Add }), store => new Audit(store));

        Assert.That(
            audit.Pages.Select(page => (page.Depth, page.InSitemap)),
            Is.EqualTo(new (int?, bool)[] { (0, false), (1, true), (null, true) })
        );
        Assert.That(audit.Orphans.Single().Page.Url, Is.EqualTo(site.Url + "/lone?a=1&b=2"));
        Assert.That(other.Requests, Is.Empty);
        Assert.That(notes, Has.Exactly(2).Contains("out of scope").And.One.Contains("/missing could not be fetched"));
    }

    [Test]
    public void TheUsualPlaceIsTriedUnlessTheUserSaysNo([Values] bool read)
    {
        using TestSite site = Serve(
            ("/", Html("")),
            ("/sitemap.xml", Ok("<urlset><url><loc>/lone</loc></url></urlset>")),
            ("/lone", Links("/"))
        );
        Assert.That(Graph(site, Quick with { ReadSitemaps = read }), Is.EqualTo(read ? "/lone>/" : ""));
    }

    [Test]
    public async Task AFileIsReadAsFarAsItsLimitOrItsFault()
    {
        Sitemap tooLong = await Parse(string.Concat(Enumerable.Repeat("http://h.test/\n", 50_001)));
        Assert.That((tooLong.Entries.Count, tooLong.Problem), Is.EqualTo((50_000, "it has more than 50,000 entries")));
        Sitemap cut = await Parse("<urlset><url><loc>/a</loc></url><url><lo");
        Assert.That(cut.Entries, Is.EqualTo(new[] { "/a" }));
        Assert.That(cut.Problem, Is.Not.Null);
    }

    private static Task<Sitemap> Parse(string text) => Sitemap.Parse(Encoding.UTF8.GetBytes(text));

    private static string Index(params string[] sitemaps) =>
        "<sitemapindex xmlns='http://www.sitemaps.org/schemas/sitemap/0.9'>"
        + string.Concat(sitemaps.Select(sitemap => $"<sitemap><loc>{sitemap}</loc></sitemap>"))
        + "</sitemapindex>";
}

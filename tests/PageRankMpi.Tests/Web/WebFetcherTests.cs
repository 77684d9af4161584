using PageRankMpi.Web;
using static PageRankMpi.Tests.Crawls;
using static PageRankMpi.Tests.Support.TestSite;

namespace PageRankMpi.Tests;

internal sealed class WebFetcherTests
{
    private const string Type = "Content-Type: text/html";

    [TestCase(true, "Content-Type: text/html;")]
    [TestCase(true, "Content-Type: TEXT/HTML ; charset=utf-8;")]
    [TestCase(true, "Content-Type: text/html, text/html")]
    [TestCase(true, "Content-Type: text/plain", Type, "Content-Type: */*")]
    [TestCase(true, "Content-Type: nonsense")]
    [TestCase(true)]
    [TestCase(false, "X-Content-Type-Options: nosniff")]
    [TestCase(false, "Content-Type: text/plain; x=\"a, text/html\"")]
    [TestCase(false, Type, "X-Robots-Tag: none")]
    [TestCase(false, Type, "X-Robots-Tag: otherbot: noindex", "X-Robots-Tag: nofollow")]
    [TestCase(false, Type, "X-Robots-Tag: otherbot: all, PageRankMpi: noindex, nofollow")]
    [TestCase(false, Type, "X-Robots-Tag: unavailable_after: Friday, 25-Jun-10 15:00:00 PST, nofollow")]
    [TestCase(true, Type, "X-Robots-Tag: otherbot: noindex, nofollow")]
    [TestCase(true, Type, "X-Robots-Tag: max-image-preview: none")]
    [TestCase(true, Type, "X-Robots-Tag: noindex")]
    public void HeadersDecideWhetherLinksCount(bool counted, params string[] headers)
    {
        using TestSite site = Serve(("/", Ok("\n<!DOCTYPE html><a href=a>a</a>", headers)));
        Assert.That(Graph(site), Is.EqualTo(counted ? "/>/a" : ""));
    }

    [Test]
    public void APageWithNoindexIsRankedButNotFound()
    {
        using TestSite site = Serve(
            ("/", Links("header", "meta", "open")),
            ("/header", Ok("walrus", Type, "X-Robots-Tag: noindex")),
            ("/meta", Html("<meta name=robots content='max-image-preview: none, noindex'>walrus <a href=/>x</a>")),
            ("/open", Html("walrus"))
        );
        string store = Crawl(site.Url);
        Assert.That(GraphIn(store, site.Url), Is.EqualTo("/>/header />/meta />/open /meta>/"));
        Assert.That(Find(store, "walrus").Matches.Select(match => match.Url), Is.EqualTo(new[] { site.Url + "/open" }));
    }

    [Test]
    public void RobotsAreObeyedWhereverTheyRedirect()
    {
        using TestSite other = Serve(("/rules", Ok("User-agent: *\nDisallow: /docs/secret")));
        using TestSite site = Serve(
            ("/robots.txt", Moved("/static/r")),
            ("/static/r", Moved(other.Url + "/rules")),
            ("/docs/", Links("secret", "open"))
        );
        Crawl(site.Url + "/docs/", Quick with { Scope = Scope.Path });
        Assert.That(
            site.Requests.Select(request => request.Path),
            Has.Member("/docs/open").And.No.Member("/docs/secret")
        );
    }

    [TestCase("User-agent: *\nDisallow: /b", "/c")]
    [TestCase(null, "/b")]
    public void RobotsAreFetchedAgainAfterADay(string? later, string fetched)
    {
        var time = new SetTime();
        using var site = new TestSite(path =>
        {
            time.Days += path == "/" ? 1 : 0;
            return path switch
            {
                "/robots.txt" when time.Days == 0 => Ok("User-agent: *\nDisallow: /c"),
                "/robots.txt" => later is null ? Status(500) : Ok(later),
                _ => Links("b", "c"),
            };
        });
        Crawl(site.Url, Quick with { Time = time, ReadSitemaps = false });
        Assert.That(
            site.Requests.Select(request => request.Path),
            Is.EqualTo(new[] { "/robots.txt", "/", "/robots.txt", fetched })
        );
    }

    [TestCase(3600, "/ /busy")]
    [TestCase(3, "/ /busy /busy /later")]
    public void APauseIsAnnouncedAndOtherHostsGoOn(int seconds, string asked)
    {
        int refusals = 0;
        using TestSite other = Serve(("/", Links("deep")), ("/deep", Html("")));
        using var site = new TestSite(path =>
            path switch
            {
                "/" => Links("busy", "later", other.Url),
                "/busy" when refusals++ == 0 => Status(503, $"Retry-After: {seconds}"),
                _ => Status(404),
            }
        );
        List<string> notes = [];
        CrawlOptions options = Quick with
        {
            Scope = Scope.Any,
            Concurrency = 1,
            ReadSitemaps = false,
            Note = notes.Add,
        };
        string store = Crawl(site.Url, options);

        Assert.That(notes, Has.One.Contains($"{site.Url} asks for a pause of {seconds} s"));
        Assert.That(Pages(), Is.EquivalentTo(asked.Split(' ')));
        Assert.That(other.Requests.Select(request => request.Path), Has.Member("/deep"));
        Crawler.Run(site.Url, store, options);
        Assert.That(Pages(), Is.EquivalentTo("/ /busy /busy /later".Split(' ')));

        IEnumerable<string> Pages() =>
            site.Requests.Select(request => request.Path).Where(path => path != "/robots.txt");
    }

    private sealed class SetTime : TimeProvider
    {
        public int Days { get; set; }

        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddDays(Days);
    }
}

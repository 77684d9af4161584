using System.Diagnostics;
using System.Net;
using AngleSharp.Dom;
using PageRankMpi.Web;
using static PageRankMpi.Tests.Crawls;
using static PageRankMpi.Tests.Support.TestSite;

namespace PageRankMpi.Tests;

internal sealed class CrawlTests
{
    [TestCase("../c/./d#part", "http://h.test/c/d")]
    [TestCase(" HTTP://H.TEST:80 ", "http://h.test/")]
    [TestCase("//other.test:443/x", "http://other.test:443/x")]
    [TestCase("%7euser/%2fx y/é?q=%c3%a9", "http://h.test/a/~user/%2Fx%20y/%C3%A9?q=%C3%A9")]
    [TestCase("https://name:secret@h.test/", "https://h.test/")]
    [TestCase("/a//b//c/", "http://h.test/a//b//c/")]
    [TestCase("..\\c\\d", "http://h.test/c/d")]
    [TestCase("x/%2e%2E/c\n\td", "http://h.test/a/cd")]
    [TestCase("?q=a b", "http://h.test/a/b?q=a%20b")]
    [TestCase("c\u00A0", "http://h.test/a/c%C2%A0")]
    [TestCase("//Bücher.test", "http://xn--bcher-kva.test/")]
    [TestCase("http:c", "http://h.test/a/c")]
    [TestCase("//[::1]:8080/x/..", "http://[::1]:8080/")]
    [TestCase("//h.test:99999/", null)]
    [TestCase("mailto:someone@h.test", null)]
    [TestCase("javascript:go()", null)]
    public void AddressesHaveOneSpelling(string reference, string? expected) =>
        Assert.That(Urls.Resolve(new Url("http://h.test/a/b"), reference), Is.EqualTo(expected));

    [TestCase("/private/x", false)]
    [TestCase("/private/open", true)]
    [TestCase("/a.pdf", false)]
    [TestCase("/a.pdf?x", true)]
    [TestCase("/tie", true)]
    [TestCase("/everyone", true)]
    [TestCase("/caf%C3%A9", false)]
    public void RobotsRulesFollowTheRfc(string path, bool allowed) =>
        Assert.That(
            Robots
                .Parse(
                    "User-agent: *\nDisallow: /everyone\n\nUser-agent: other\nuser-agent: "
                        + "pagerankmpi\nDisallow: /private # why\nAllow: /private/open\n"
                        + "Disallow: /*.pdf$\nDisallow: /tie\nUser-agent: PageRankMpi\nAllow: "
                        + "/tie\nDisallow: /café\nDisallow:\n"
                )
                .Allows(path),
            Is.EqualTo(allowed)
        );

    [Test]
    public void OnlyGlobalAddressesArePublic() =>
        Assert.That(
            (
                "8.8.8.8 2606:4700::1 10.1.2.3 127.0.0.1 169.254.1.1 172.31.0.1 192.168.0.1 100.64.0.1 "
                + "0.0.0.0 ::1 ::ffff:10.0.0.1 fd00::1 fe80::1"
            )
                .Split(' ')
                .Where(text => Addresses.IsPublic(IPAddress.Parse(text))),
            Is.EqualTo(new[] { "8.8.8.8", "2606:4700::1" })
        );

    [Test]
    public void TheGraphFoldsRedirectsAndKeepsDeadEnds()
    {
        using var site = new TestSite(path =>
            path switch
            {
                "/robots.txt" => Html("User-agent: *\nDisallow: /secret", "text/plain"),
                "/" => Html(
                    "<script>\"<a href='/script'>\"</script><a rel=nofollow href=/ad>x</a><a "
                        + "href=old></a><a href=copy></a><a href=secret></a><a href=f.pdf></a><a href=loop></a>"
                ),
                "/old" => Moved("/d/new"),
                "/copy" => Html("<link rel=canonical href=/d/new><a href=/gone></a>"),
                "/d/new" => Html(
                    "<base href=/><a href='.#top'></a><a href=caf\u00E9></a>",
                    "text/html; charset=iso-8859-1"
                ),
                "/f.pdf" => Html("<a href=/inside>", "application/pdf"),
                "/loop" => Moved("/loop"),
                _ => Status(404),
            }
        );
        Assert.That(
            Graph(site, Quick),
            Is.EqualTo("/>/d/new />/f.pdf />/loop />/secret /d/new>/ /d/new>/caf%C3%A9 /d/new>/gone")
        );
        Assert.That(
            site.Requests.Select(request => request.Path),
            Is.Unique.And.No.Member("/secret").And.No.Member("/ad")
        );
    }

    [Test]
    public void EndlessSitesAndSilentPagesEnd()
    {
        using var site = new TestSite(path =>
            path switch
            {
                "/robots.txt" => Status(404),
                "/" => Links("deep/", "hop0", "silent", "huge"),
                "/silent" => null,
                "/huge" => Html("<a href=early></a>" + new string(' ', 100_000) + "<a href=late></a>"),
                ['/', 'h', 'o', 'p', .. string hops] => Moved($"hop{int.Parse(hops) + 1}"),
                [.., '/'] => Links("deep/"),
                _ => Html(""),
            }
        );
        Assert.That(
            Graph(site, Quick with { Timeout = TimeSpan.FromSeconds(3), MaxBytes = 50_000 }),
            Does.Contain("/huge>/early").And.Contain("/>/silent").And.Not.Contain("late")
        );
        Assert.That(site.Requests, Has.Count.LessThan(25));
    }

    [Test]
    public void RetryAfterIsObeyed()
    {
        int asked = 0;
        using var site = new TestSite(path =>
        {
            if (path != "/")
                return Status(404);
            return ++asked == 1 ? Status(429, "Retry-After: 1") : Links("next");
        });
        Assert.That(Graph(site, Quick), Is.EqualTo("/>/next"));
        DateTime[] times = [.. site.Requests.Where(request => request.Path == "/").Select(request => request.At)];
        Assert.That(times[1] - times[0], Is.GreaterThan(TimeSpan.FromSeconds(0.95)));
    }

    [Test]
    public void ARobotsFileThatFailsBarsEverything()
    {
        using var site = new TestSite(path => path == "/robots.txt" ? Status(500) : Links("a"));
        Assert.That(Graph(site, Quick), Is.Empty);
        Assert.That(site.Requests.Select(request => request.Path), Is.EqualTo(new[] { "/robots.txt" }));
    }

    [Test]
    public void APublicSiteCannotLeadToAPrivateAddress([Values] bool guarded)
    {
        // Both servers are ours. The first stands in for a public site, and the second for a private one.
        using var inner = new TestSite(_ => Html(""), "127.0.0.2");
        using var outer = new TestSite(path =>
            path switch
            {
                "/" => Links($"http://inner.test:{inner.Port}/link", "/hop"),
                "/hop" => Moved($"http://127.0.0.2:{inner.Port}/moved"),
                _ => Status(404),
            }
        );
        Crawler.Run(
            $"http://outer.test:{outer.Port}/",
            Places.Fresh("site.db"),
            Quick with
            {
                Scope = Scope.Any,
                Resolve = (host, _) =>
                    Task.FromResult(new[] { IPAddress.Parse(host == "outer.test" ? "127.0.0.1" : "127.0.0.2") }),
                IsPublic = address => !guarded || address.Equals(IPAddress.Loopback),
            }
        );
        Assert.That(
            inner.Requests.Select(request => request.Path).Except(["/robots.txt"]),
            Is.EquivalentTo(guarded ? [] : new[] { "/link", "/moved" })
        );
        Assert.That(inner.Requests.IsEmpty, Is.EqualTo(guarded));
    }

    [Test]
    public void AKilledCrawlResumesWithNothingLost()
    {
        using var site = new TestSite(path =>
            int.TryParse(path[1..], out int page) && page < 300
                ? Links($"{2 * page}", $"{2 * page + 1}", "1")
                : Status(404)
        );
        string store = Places.Fresh("site.db");
        using (
            Process crawl = new Command(
                Command.Program,
                "crawl",
                site.Url + "/1",
                "--output",
                store,
                "--delay",
                "0.02"
            ).Start()
        )
        {
            Assert.That(() => site.Requests.Count, Is.GreaterThan(80).After(60_000, 10));
            crawl.Kill();
            crawl.WaitForExit();
        }

        Assert.That(Command.Run("crawl", site.Url + "/1", "--output", store, "--delay", "0").ExitCode, Is.Zero);
        Assert.That(site.Requests.Count(request => request.Path == "/1"), Is.EqualTo(1));
        Assert.That(
            Command.Run("info", store).Output,
            Does.Match(@"pages +599\nlinks +896\n").And.Contain($"{site.Url}/598 (HTTP 404)\n      on {site.Url}/299")
        );
    }

    [Test]
    public void LimitsCanBeRaisedLater()
    {
        using var site = new TestSite(path =>
            int.TryParse(path[1..], out int page) && page < 9 ? Links($"{page + 1}?from={page}") : Status(404)
        );
        string store = Places.Fresh("site.db");
        CrawlOptions options = Quick with { KeepQueries = false };
        int[] fetched =
        [
            .. new[] { options with { MaxDepth = 2 }, options with { MaxPages = 5 }, options }.Select(limits =>
                Crawler.Run(site.Url + "/0", store, limits)
            ),
        ];
        Assert.That(fetched, Is.EqualTo(new[] { 3, 2, 5 }));
        Assert.That(
            () => Crawler.Run(site.Url + "/1", store, options),
            Throws.TypeOf<InputException>().With.Message.Contain("Use another file")
        );
    }

    [Test]
    public void VersionOneOfTheStoreIsRankedAndSearched([Values("combined", "pagerank", "hits")] string order)
    {
        string store = Places.Write(File.ReadAllBytes(Places.Sample("v1.db")), "site.db");
        Assert.That(
            Command.Run("search", store, "kittens", "--order", order).Output,
            Does.StartWith("  1. Cats\n     /cats.html\n")
        );
        Assert.That(Command.Run("rank", store).Output, Does.Match(@"^rank.*\n.* /cats.html\n(.*\n){2}$"));
    }

    [Test]
    public void AFolderIsCrawledAndAnyQueryIsPlainText(
        [Values("\"", "a AND", "NEAR(", "title:x*", "^ + -", "c++ 'it''s'", "é\"\"")] string query
    )
    {
        string folder = Path.GetDirectoryName(
            Places.Write("<title>Lone</title>a and near title x c it s e", "lone page.html")
        )!;
        string store = Places.Fresh("site.db");
        Crawler.Run(folder, store, Quick);
        List<Match> matches = Store.Update(store, open => Search.Find(open, query, SearchOrder.Combined, 10).Matches);
        Assert.That(
            matches.Select(match => match.Url),
            Is.EqualTo(query.Any(char.IsLetter) ? new[] { "/lone%20page.html" } : [])
        );
    }
}

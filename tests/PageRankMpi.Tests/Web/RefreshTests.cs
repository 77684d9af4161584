using System.Collections.Concurrent;
using System.Diagnostics;
using PageRankMpi.Web;
using static PageRankMpi.Tests.Crawls;
using static PageRankMpi.Tests.Support.TestSite;

namespace PageRankMpi.Tests;

internal sealed class RefreshTests
{
    private const string Type = "Content-Type: text/html";

    private static readonly CrawlOptions Again = Quick with { Refresh = true };

    [Test]
    public void ARefreshEndsLikeAFirstCrawlAndFetchesOnlyWhatChanged([Range(1, 4)] int seed)
    {
        const int pages = 30;
        var random = new Random(seed);
        string?[] answers = [.. Enumerable.Range(0, pages).Select(_ => RandomAnswer())];
        ConcurrentBag<string> sentWhole = [];
        using var site = new TestSite(
            (path, headers) =>
            {
                string? answer = int.TryParse(path[1..], out int page) ? answers[page] : null;
                if (
                    answer?.Split("\r\n").FirstOrDefault(line => line.StartsWith("ETag", StringComparison.Ordinal))
                    is not { } tag
                )
                {
                    return answer ?? Status(404);
                }
                if (headers.Contains(tag.Replace("ETag", "If-None-Match")))
                    return Status(304);
                sentWhole.Add(answer);
                return answer;
            }
        );
        answers[0] = Page("1", "2", "3", "4");
        string store = Crawl(site.Url + "/0");

        foreach (int page in Enumerable.Range(1, pages - 1).Where(page => page % 3 == 1))
            answers[page] = RandomAnswer();
        Crawler.Run(site.Url + "/0", store, Again);
        Assert.That(sentWhole, Is.Unique.And.Count.GreaterThan(5));
        string fresh = Crawl(site.Url + "/0");
        Assert.That(GraphIn(store, site.Url), Is.EqualTo(GraphIn(fresh, site.Url)));
        Assert.That(ScoresIn(store), Is.EqualTo(ScoresIn(fresh)).Within(1e-9));

        string? RandomAnswer() =>
            random.Next(10) switch
            {
                0 => null,
                1 => Moved($"{random.Next(pages)}"),
                _ => Page($"{random.Next(pages)}", $"{random.Next(pages)}"),
            };

        string Page(params string[] targets) =>
            Ok(string.Concat(targets.Select(target => $"<a href={target}></a>")), Type, $"ETag: W/\"{random.Next()}\"");
    }

    [Test]
    public void TheCommandShowsWhatChangedAndAFailingPageKeepsItsCopy()
    {
        const string date = "Sat, 01 Jan 2000 00:00:00 GMT";
        bool edited = false;
        using var site = new TestSite(
            (path, headers) =>
                path switch
                {
                    "/" => edited ? Html("walrus <a href=a></a><a href=b></a>") : Links("a", "b", "old"),
                    "/a" when headers.Contains($"If-Modified-Since: {date}") => Status(304),
                    "/a" when !edited => Ok("<a href=/></a>", Type, $"Last-Modified: {date}"),
                    "/b" => edited ? Status(500) : Links("/"),
                    "/old" => Links("/"),
                    _ => Status(404),
                }
        );
        string store = Crawl(site.Url);
        Assert.That(Find(store, "walrus").Matches, Is.Empty);
        edited = true;
        Outcome outcome = Command.Run("crawl", site.Url, "--output", store, "--delay", "0", "--refresh");

        // The centre of a star with k leaves has (1 + αk) / ((k + 1)(1 + α)), and the leaves share the rest.
        Assert.That(outcome.Output, Does.StartWith("1 unchanged, 1 changed, 0 new, 0 newly broken, 1 kept"));
        Assert.That(outcome.Output, Does.Match($@"0\.4797297 +0\.4864865 +\+1\.4% +{site.Url}/\n"));
        Assert.That(outcome.Errors, Does.Contain($"any more: 1\n  {site.Url}/old"));
        Assert.That(Find(store, "walrus").Matches, Has.Count.EqualTo(1));
    }

    [Test]
    public void NothingIsRemovedWhenTheServerIsDownOrALimitIsReached([Values(200, 404, 500)] int status)
    {
        bool refreshing = false;
        using var site = new TestSite(path =>
            path switch
            {
                _ when refreshing && status != 200 => Status(status),
                "/" => Links("a"),
                "/a" => Links("b"),
                "/b" => Links("a"),
                _ => Status(404),
            }
        );
        string store = Crawl(site.Url);
        refreshing = true;
        Crawler.Run(site.Url, store, Again with { MaxPages = status == 200 ? 1 : 100 });
        Assert.That(GraphIn(store, site.Url), Does.EndWith("/a>/b /b>/a"));
    }

    [Test]
    public void AKilledRefreshLeavesAWholeSiteAndGoesOn()
    {
        const int pages = 150;
        string extra = "1";
        using var site = new TestSite(path =>
            int.TryParse(path[1..], out int page) && page < pages
                ? Links($"{2 * page}", $"{2 * page + 1}", extra)
                : Status(404)
        );
        string store = Crawl(site.Url + "/1");
        extra = "2";
        site.Requests.Clear();
        string[] words = ["crawl", site.Url + "/1", "--output", store, "--refresh", "--delay"];
        using (Process crawl = new Command([Command.Program, .. words, "0.02"]).Start())
        {
            Assert.That(() => site.Requests.Count, Is.GreaterThan(80).After(60_000, 10));
            crawl.Kill();
            crawl.WaitForExit();
        }

        Assert.That(ScoresIn(store), Has.Length.EqualTo(2 * pages - 1));
        Assert.That(Command.Run([.. words, "0"]).Output, Does.Contain($"{pages - 1} changed"));
        Assert.That(site.Requests.Count(request => request.Path == "/1"), Is.EqualTo(1));
        Assert.That(GraphIn(store, site.Url), Is.EqualTo(GraphIn(Crawl(site.Url + "/1"), site.Url)));
    }

    private static double[] ScoresIn(string path) => Store.Update(path, store => Scores.Update(store, new Site(store)));
}

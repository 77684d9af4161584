using System.Text.Json;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Web;
using static PageRankMpi.Tests.Crawls;
using static PageRankMpi.Tests.Support.TestSite;

namespace PageRankMpi.Tests;

internal sealed class AuditTests
{
    private const string Title = "=1+1 <b>bold</b> <img src=x>";

    private string _store = "";
    private string _origin = "";

    [OneTimeSetUp]
    public void CrawlASiteWithFaults()
    {
        string[] holders = [.. Enumerable.Range(1, 7).Select(number => $"/p{number}")];
        using TestSite site = Serve([
            (
                "/",
                Html(
                    $"<title>{Title}</title>" + string.Concat(holders.Append("/r1").Select(to => $"<a href={to}></a>"))
                )
            ),
            ("/r1", Moved("/r2")),
            ("/r2", Moved("/gone")),
            .. holders.Select(path => (path, Html("<a href=/gone>&lt;b>text</a><nav><a href=/></a></nav>"))),
        ]);
        _origin = site.Url;
        _store = Crawl(site.Url);
    }

    [Test]
    public void ThePagesTableAgreesWithRank()
    {
        string table = Places.Fresh("pages.csv");
        Command.Run("info", _store, "--output", table);
        string[] lines = File.ReadAllLines(table);
        Assert.That(lines[0], Does.StartWith("url,status,title,depth,links_in,links_out,score,"));
        Assert.That(lines, Has.Length.EqualTo(10).And.One.StartsWith($"{_origin}/gone,404,,1,8,0,"));
        Assert.That(lines, Has.One.StartsWith($"{_origin}/,200,\"'{Title}\",0,7,8,"));

        string scores = Places.Fresh("scores.csv");
        Command.Run("rank", _store, "--output", scores);
        Dictionary<string, double> ranked = Column(File.ReadAllLines(scores), 1);
        foreach ((string url, double score) in Column(lines, 6))
            Assert.That(score, Is.EqualTo(ranked[url]).Within(1e-9));

        static Dictionary<string, double> Column(string[] lines, int column) =>
            lines[1..]
                .Select(line => line.Split(','))
                .ToDictionary(cells => cells[0], cells => double.Parse(cells[column]));
    }

    [Test]
    public void ListsAreWhole()
    {
        string path = Places.Fresh("broken.json");
        Command.Run("info", _store, "--list", "broken", "--output", path);
        JsonElement[] links = [.. Command.Json(path).EnumerateArray()];
        Assert.That(links, Has.Length.EqualTo(8));
        Assert.That(links[0].GetProperty("linked_as").GetString(), Is.EqualTo(_origin + "/r1"));
        Assert.That(
            Store.Read(_store, store => SiteReport.Of(new Audit(store))).Replace(_origin, ""),
            Does.Contain("      on /p7\n").And.Contain("Redirects:\n  /r1 -> /r2 -> /gone (HTTP 404)\n\n")
        );
    }

    [Test]
    public async Task TheReportShowsASitesTextAsText()
    {
        string path = Places.Fresh("report.html");
        Command.Run("info", _store, "--output", path);
        Rendered page = await Browser.Open(path);
        Assert.That(page.Text, Does.Contain(Title).And.Contain("<b>text").And.Contain("8 broken links, 1 redirect"));
        Assert.That(page.ForeignElements, Is.Zero);
        Assert.That(page.Requests.Concat(page.Faults), Is.Empty);
    }
}

using System.Text.Json;
using PageRankMpi.Web;
using static PageRankMpi.Tests.Crawls;

namespace PageRankMpi.Tests;

internal sealed class SearchTests
{
    private string _store = "";

    [OneTimeSetUp]
    public void CrawlAManual() =>
        _store = CrawlFolder(
            ("index.html", "<title>Manual</title><a href=save.html>Saving</a> <a href=z2.html>More</a>"),
            ("save.html", "<title>Backups</title>Make a backup of the database each night."),
            ("tune.html", "<title>=Tuning \"fast\"</title>The database keeps pages in shared_buffers."),
            ("zh.html", "<title>指南</title>我们每天备份数据库。Linux系统也可以。"),
            ("z1.html", "<title>Twin</title>Walrus tusks."),
            ("z2.html", "<title>Twin</title>Walrus teeth.")
        );

    [TestCase("how do I back up a database", "/save.html", false)]
    [TestCase("tuned databases", "/tune.html", false)]
    [TestCase("shared_buffers", "/tune.html", false)]
    [TestCase("night backup xylophone", "/save.html", true)]
    [TestCase("数据库", "/zh.html", false)]
    [TestCase("库", "/zh.html", false)]
    [TestCase("如何备份linux系统", "/zh.html", false)]
    public void OnePageAnswers(string words, string page, bool isPartial)
    {
        SearchResult result = Find(_store, words);
        Assert.That((result.Matches.Single().Url, result.IsPartial), Is.EqualTo((page, isPartial)));
    }

    [Test]
    public void AMisspellingIsCorrected()
    {
        SearchResult result = Find(_store, "databsae nigth");
        Assert.That(result.Corrections, Is.EqualTo(new[] { ("databsae", "database"), ("nigth", "night") }));
        Assert.That(result.Matches.Single().Snippet, Is.EqualTo("Make a backup of the [database] each [night]."));
    }

    [Test]
    public void ASnippetKeepsUnspacedTextAsItWas() =>
        Assert.That(Find(_store, "数据库").Matches[0].Snippet, Does.StartWith("我们每天备份[数据库]。Linux系统"));

    [Test]
    public void RankDecidesBetweenPagesThatAreEquallyRelevant()
    {
        List<Match> byText = Find(_store, "walrus", SearchOrder.Relevance).Matches;
        Assert.That(byText[0].Score, Is.EqualTo(byText[1].Score));
        List<Match> combined = Find(_store, "walrus").Matches;
        Assert.That(combined[0].Url, Is.EqualTo("/z2.html"));
        Assert.That(combined[0].Score, Is.GreaterThan(combined[1].Score));
    }

    [Test]
    public void MatchesAreExportedAsText()
    {
        string path = Places.Fresh("found.json");
        Command.Run("search", _store, "tuning", "--output", path);
        JsonElement match = Command.Json(path).EnumerateArray().Single();
        Assert.That(match.GetProperty("title").GetString(), Is.EqualTo("=Tuning \"fast\""));
        Assert.That(
            Command.Run("search", _store, "tuning", "--format", "csv").Output,
            Does.StartWith("rank,url,title,score,snippet\n1,/tune.html,\"'=Tuning \"\"fast\"\"\",")
        );
    }
}

using Microsoft.Data.Sqlite;
using PageRankMpi.Web;
using static PageRankMpi.Tests.Crawls;

namespace PageRankMpi.Tests;

internal sealed class SchemaTests
{
    private static readonly string[] Version1 =
    [
        "SELECT id, url, depth, hops, state, detail, alias FROM pages",
        "SELECT source, target, anchor FROM links",
        "SELECT id, title, body, anchors FROM texts",
        "SELECT value FROM settings WHERE name = 'job'",
    ];

    [Test]
    public void ReadingLeavesVersionOneAsItIs()
    {
        string path = CopyOf("v1.db");
        Assert.That(
            GraphIn(path, "nowhere"),
            Is.EqualTo("/dogs.html>/cats.html /index.html>/cats.html /index.html>/dogs.html")
        );
        Assert.That(File.ReadAllBytes(path), Is.EqualTo(File.ReadAllBytes(Places.Sample("v1.db"))));
    }

    [Test]
    public void MigrationKeepsEveryRow()
    {
        string path = CopyOf("v1.db");
        List<string> before = Rows(path, Version1);
        Assert.That(Find(path, "chasing").Matches.Single().Title, Is.EqualTo("Dogs"));
        Assert.That(Rows(path, Version1), Is.EqualTo(before).And.Count.EqualTo(10));
        Assert.That(
            Rows(path, "PRAGMA user_version", "SELECT DISTINCT status FROM pages"),
            Is.EqualTo(new[] { "2", "200" })
        );
    }

    [Test]
    public void AMigrationThatStopsMidwayChangesNothing()
    {
        // The last table that the migration makes is in its way, so it fails after all its other steps.
        string path = CopyOf("v1.db");
        Rows(path, "CREATE TABLE words (x)");
        string[] everything = [.. Version1, "SELECT sql FROM sqlite_master", "PRAGMA user_version"];
        List<string> before = Rows(path, everything);
        Assert.That(() => Find(path, "cats"), Throws.TypeOf<InputException>());
        Assert.That(Rows(path, everything), Is.EqualTo(before));
    }

    [Test]
    public void VersionTwoIsRankedAndSearched()
    {
        string path = CopyOf("v2.db");
        Assert.That(Find(path, "kitten").Matches[0].Url, Is.EqualTo("/cats.html"));
        Audit audit = Store.Read(path, store => new Audit(store));
        Assert.That(audit.Orphans.Single().Title, Is.EqualTo("Fish"));
        Assert.That(audit.Pages.Select(page => page.LinksIn - page.ContentLinksIn).Sum(), Is.EqualTo(3));
    }

    [Test]
    public void ALaterVersionIsRefused()
    {
        string path = CopyOf("v2.db");
        Rows(path, "PRAGMA user_version = 3");
        Assert.That(() => Find(path, "cats"), Throws.TypeOf<InputException>().With.Message.Contain("later release"));
    }

    private static string CopyOf(string sample) => Places.Write(File.ReadAllBytes(Places.Sample(sample)), "site.db");

    private static List<string> Rows(string path, params string[] statements)
    {
        using var connection = new SqliteConnection($"Data Source={path};Pooling=False");
        connection.Open();
        List<string> rows = [];
        foreach (string statement in statements)
        {
            using var command = new SqliteCommand(statement, connection);
            using SqliteDataReader row = command.ExecuteReader();
            while (row.Read())
                rows.Add(string.Join('|', Enumerable.Range(0, row.FieldCount).Select(row.GetValue)));
        }

        return rows;
    }
}

using PageRankMpi.Web;
using static PageRankMpi.Tests.Crawls;

namespace PageRankMpi.Tests;

internal sealed class SiteFormatTests
{
    private string _store = "";

    [OneTimeSetUp]
    public void CrawlASiteWithAMenu() =>
        _store = CrawlFolder(
            ("index.html", "<nav><a href=legal.html></a></nav><a href=topic.html></a>"),
            ("topic.html", "<a href=./></a>"),
            ("legal.html", "Legal <a href=index.html></a>")
        );

    [Test]
    public void RelatedLeavesNavigationOutUnlessAsked()
    {
        Assert.That(
            Command.Run("related", _store, "/index.html").Output,
            Does.Contain("/topic").And.Not.Contain("/legal")
        );
        Assert.That(Command.Run("related", _store, "/index.html", "--navigation", "1").Output, Does.Contain("/legal"));
    }

    [Test]
    public void AFoldedAddressNamesItsPage() =>
        Assert.That(Command.Run("related", _store, "/").Output, Does.Contain("/topic"));

    [Test]
    public void APageMayBeNamedFromTheStart() =>
        Assert.That(Command.Run("explain", _store, "topic.html").Output, Does.StartWith("topic.html: score 0."));

    [Test]
    public void NavigationHasTheWeightGiven([Values(0, 0.25)] double weight, [Values(1, 2)] int processes)
    {
        string path = Places.Fresh("scores.csv");
        string[] words = ["rank", _store, "--navigation", $"{weight}", "--output", path];
        Outcome outcome = processes == 1 ? Command.Run(words) : Command.Under("mpich", processes, words).Run();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        // The start is the centre of a star with two leaves, whatever the weights.
        const double centre = (1 + 2 * 0.85) / (3 * 1.85);
        string[] last = File.ReadAllLines(path)[^1].Split(',');
        Assert.That(last[0], Is.EqualTo("/legal.html"));
        Assert.That(double.Parse(last[1]), Is.EqualTo(0.05 + 0.85 * centre * weight / (1 + weight)).Within(1e-9));
    }

    [Test]
    public void ALinkThatMostPagesHaveIsNavigationWithoutMarkup()
    {
        string path = CrawlFolder([
            .. Enumerable
                .Range(0, 12)
                .Select(i => ($"{i}.html", $"<a href=0.html>Home</a><a href={i + 1}.html>On</a>")),
        ]);
        List<SiteLink> links = Store.Read(path, store => new Site(store).Links());
        Assert.That(
            links.Where(link => link.IsNavigation).Select(link => link.Anchor),
            Is.EqualTo(Enumerable.Repeat("Home", 11))
        );
    }

    [Test]
    public void OnlyACrawlHasNavigation() =>
        Assert.That(
            Command.Run("rank", Places.Write("1 2\n"), "--navigation", "0").Errors,
            Does.Contain("expected a store written by crawl")
        );
}

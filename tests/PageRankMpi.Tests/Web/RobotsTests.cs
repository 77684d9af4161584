using PageRankMpi.Web;

namespace PageRankMpi.Tests;

internal sealed class RobotsTests
{
    [TestCase("/file-*.html", "/file-%2A.html", true)]
    [TestCase("/file-%2A.html", "/file-*.html", true)]
    [TestCase("/file-%2A.html", "/file-a.html", false)]
    [TestCase("/price-%24", "/price-$", true)]
    [TestCase("/price-%24", "/price-", false)]
    [TestCase("/a%7Cb", "/a|b", true)]
    [TestCase("/a|b", "/a%7cb", true)]
    [TestCase("/go?to=https%3A%2F%2Fh.test", "/go?to=https://h.test", true)]
    [TestCase("/go?to=https://h.test", "/go?to=https%3A%2F%2Fh.test", true)]
    [TestCase("/*%2F", "/go?to=%2F", true)]
    [TestCase("/%62ar", "/bar", true)]
    [TestCase("/a/b", "/a%2Fb", false)]
    [TestCase("/*?", "/a%3Fb", false)]
    [TestCase("/", "/robots.txt", false)]
    public void ARuleMatchesEverySpellingOfAnAddress(string rule, string path, bool barred) =>
        Assert.That(Robots.Parse($"User-agent: *\nDisallow: {rule}").Allows(path), Is.EqualTo(!barred));

    [TestCase("User-agent: *\nUser-agent: *\nUser-agent: PageRankMpi/0.2\nDisallow: /", false)]
    [TestCase("User-agent: PageRankMpi\nSitemap: /map\nUser-agent: other\nDisallow: /", false)]
    [TestCase("User-agent: *\nDisallow: /\nUser-agent: PageRankMpi", true)]
    [TestCase("Disallow: /\nUser-agent: PageRankMpi-news\nDisallow: /", true)]
    public void OnlyOurGroupsApply(string text, bool allowed) =>
        Assert.That(Robots.Parse(text).Allows("/page"), Is.EqualTo(allowed));
}

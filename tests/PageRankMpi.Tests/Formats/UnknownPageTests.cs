using PageRankMpi.Ranking;

namespace PageRankMpi.Tests;

internal sealed class UnknownPageTests
{
    private const string Links = "Physics New_York\nÉcole Physics\nhttp://a.org/about.html Zoo\n120 Zoo\n";

    [TestCase("physics", " (did you mean 'Physics'?)")]
    [TestCase("Phsyics", " (did you mean 'Physics'?)")]
    [TestCase("New York", " (did you mean 'New_York'?)")]
    [TestCase("ecole", " (did you mean 'École'?)")]
    [TestCase("about.html", " (did you mean 'http://a.org/about.html'?)")]
    [TestCase("Chemistry", "")]
    [TestCase("121", "")]
    public void TheNearestPageIsOfferedWhicheverRankHasIt(string typed, string hint)
    {
        foreach (int ranks in (int[])[1, 3, 8])
        {
            Assert.That(
                (Seeded(Links, typed) with { Ranks = ranks }).Refusal(),
                Is.EqualTo($"--seed: found '{typed}'{hint}, expected a page of the graph")
            );
        }
    }

    [Test]
    public void NumberedPagesGiveTheirRange() =>
        Assert.That(Seeded("1 2\n2 3\n", "0").Refusal(), Does.EndWith("numbered 1 to 3"));

    private static Job Seeded(string links, string seed) =>
        Job.Of(links) with
        {
            Options = new() { Teleport = new PageWeights(null, [seed]) },
        };
}

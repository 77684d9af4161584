using PageRankMpi.Cli;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Cli.Verbs;
using PageRankMpi.Distribution;

namespace PageRankMpi.Tests;

internal sealed class HelpTests
{
    [TestCase("rnak g", "did you mean rank?")]
    [TestCase("run g", "did you mean rank?")]
    [TestCase("--hlep", "did you mean --help?")]
    [TestCase("--alpha 0.9 rank g", "options come after the verb")]
    [TestCase("rank g --damping 0.9", "did you mean --alpha?")]
    [TestCase("rank g --max_iter=5", "did you mean --max-iterations?")]
    [TestCase("rank g --dampingFactor 0.9", "did you mean --alpha?")]
    [TestCase("rank g --resetProb 0.1", "--alpha is 1 minus")]
    [TestCase("rank g -o s.tsv", "did you mean --output?")]
    [TestCase("rank g -alpha 0.9", "did you mean --alpha?")]
    [TestCase("rank g -n 4", "mpiexec -n N")]
    [TestCase("rank g --refresh", "an option of crawl")]
    [TestCase("generate web --seed 1", "did you mean --random-seed?")]
    [TestCase("search s w --damping 1", "'--damping'; see")]
    public void AnUnknownWordLeadsToOurs(string words, string hint) =>
        Assert.That(
            () => Arguments.Parse(words.Split(' '), new SingleProcess(), new Terminal(speaks: false)),
            Throws.TypeOf<InputException>().With.Message.Contains(hint)
        );

    [Test]
    public void EveryOptionIsListedOnce()
    {
        foreach (Type verb in Arguments.Verbs)
        {
            Assert.That(
                Listed(Help.For(verb)),
                Is.EquivalentTo(
                    Arguments
                        .OptionsOf(verb)
                        .Where(entry => !entry.Option.Hidden)
                        .Select(entry => $"--{entry.Option.LongName}")
                )
            );
        }
    }

    [Test]
    public void TheCommonOptionsComeFirstAndNoSectionIsLong()
    {
        string help = Help.For(typeof(RankVerb));
        Assert.That(Listed(help).Take(4), Is.EqualTo(new[] { "--output", "--top", "--alpha", "--tol" }));
        Assert.That(help.Split("\n\n").Select(section => Listed(section).Count()), Is.All.LessThanOrEqualTo(14));
    }

    private static IEnumerable<string> Listed(string help) =>
        help.Split('\n')
            .Where(line => line.StartsWith("  --", StringComparison.Ordinal))
            .Select(line => line.Split(' ')[2]);
}

using CommandLine;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Options;

/// <summary>Where the random surfer jumps to, and how it follows links.</summary>
internal sealed class SurferOptions : OptionGroup
{
    [Option(
        "seed",
        MetaValue = "PAGE",
        HelpText = "Jump only to this page, for personalized PageRank. May be repeated."
    )]
    public IEnumerable<string> Seeds { get; set; } = [];

    [Option(
        "personalize",
        MetaValue = "FILE",
        HelpText = "Jump to pages by the weights in a file of 'page weight' lines."
    )]
    public string? Personalize { get; set; }

    [Option(
        "topics",
        MetaValue = "FILE",
        HelpText = "Many personalizations at once, from 'topic page [weight]' lines."
    )]
    public string? TopicFile { get; set; }

    [Option(
        "model",
        MetaValue = "M",
        Default = "pagerank",
        HelpText = "pagerank, or wpr for Xing and Ghorbani's Weighted PageRank."
    )]
    public string Model { get; set; } = "";

    [Option(
        "dangling",
        MetaValue = "D",
        Default = "teleport",
        HelpText = "What follows a page with no links out: teleport (an ordinary jump), "
            + "uniform (any page), self, remove (drop such pages), or a file of weights."
    )]
    public string Dangling { get; set; } = "";

    /// <summary>Told by the word alone, so that all ranks agree whatever files their hosts have.</summary>
    public string? DanglingFile => Choices.Names<DanglingModel>().Contains(Dangling) ? null : Dangling;

    public RankOptions ApplyTo(RankOptions options)
    {
        if (Personalize is not null && Seeds.Any())
            throw new InputException("found both --seed and --personalize, expected at most one of them");
        return options with
        {
            Model = Choices.Parse<Model>("--model", Model),
            Dangling = DanglingFile is null ? Choices.Parse<DanglingModel>("--dangling", Dangling) : default,
            DanglingWeights = DanglingFile is null ? null : new PageWeights(DanglingFile, []),
            Teleport = Personalize is not null || Seeds.Any() ? new PageWeights(Personalize, [.. Seeds]) : null,
        };
    }
}

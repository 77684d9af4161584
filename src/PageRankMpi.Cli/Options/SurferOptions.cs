using CommandLine;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Options;

/// <summary>Where the random surfer jumps to, and how it follows links.</summary>
internal sealed class SurferOptions : OptionGroup
{
    [Option("seed", MetaValue = "PAGE", HelpText = "Teleport to this page. May be repeated.")]
    public IEnumerable<string> Seeds { get; set; } = [];

    [Option("personalize", MetaValue = "FILE", HelpText = "Teleport by the 'page weight' lines of a file.")]
    public string? Personalize { get; set; }

    [Option(
        "topics",
        MetaValue = "FILE",
        HelpText = "Many personalizations at once, from 'topic page [weight]' lines."
    )]
    public string? TopicFile { get; set; }

    [Option("model", MetaValue = "M", Default = "pagerank", HelpText = "pagerank, or wpr for Weighted PageRank.")]
    public string Model { get; set; } = "";

    [Option(
        "dangling",
        MetaValue = "D",
        Default = "teleport",
        HelpText = "teleport, uniform, self, remove, or a file of weights."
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

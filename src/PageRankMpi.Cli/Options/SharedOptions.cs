using CommandLine;
using PageRankMpi.Distribution;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Options;

internal sealed class TopOption : OptionGroup
{
    [Option("top", MetaValue = "K", Default = "10", HelpText = "How many of the best pages to print.")]
    public string? Text { get; set; }

    public int Count => Integer("--top", Text, 0)!.Value;
}

internal sealed class AlphaOption : OptionGroup
{
    [Option(
        "alpha",
        MetaValue = "A",
        Default = "0.85",
        HelpText = "Damping factor: the chance of following a link rather than jumping to a random page."
    )]
    public string? Text { get; set; }

    public double Value => Number("--alpha", Text)!.Value;

    public double BelowOne =>
        Value is >= 0 and < 1
            ? Value
            : throw new InputException($"--alpha: found {Text}, expected a number from 0 to below 1");
}

internal class ToleranceOption : OptionGroup
{
    [Option(
        "tol",
        MetaValue = "T",
        Default = "1e-10",
        HelpText = "The most that the errors of all the scores may add up to."
    )]
    public string? ToleranceText { get; set; }

    public double Tolerance
    {
        get
        {
            double tolerance = Number("--tol", ToleranceText)!.Value;
            new RankOptions { Tolerance = tolerance }.Validate();
            return tolerance;
        }
    }
}

internal sealed class StoppingOptions : ToleranceOption
{
    [Option(
        "max-iterations",
        MetaValue = "N",
        HelpText = "Give up after N, write the scores so far and exit with 3. Default: 10,000 or more."
    )]
    public string? MaxIterationsText { get; set; }

    public int? MaxIterations => Integer("--max-iterations", MaxIterationsText, 1);
}

internal sealed class ExchangeOption : OptionGroup
{
    [Option(
        "exchange",
        MetaValue = "E",
        Default = "auto",
        HelpText = "How processes share scores: allgather (all of them), halo (only those needed) or ring."
    )]
    public string Text { get; set; } = "";

    public ExchangeKind Kind => Choices.Parse<ExchangeKind>("--exchange", Text);
}

using CommandLine;
using PageRankMpi.Distribution;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Options;

internal sealed class TopOption : OptionGroup
{
    [Option("top", MetaValue = "K", Default = "10", HelpText = "Rows to print.")]
    public string? Text { get; set; }

    public int Count => Integer("--top", Text, 0)!.Value;
}

internal sealed class AlphaOption : OptionGroup
{
    [Option(
        "alpha",
        MetaValue = "A",
        Default = "0.85",
        HelpText = "Damping factor, from 0 to 1. Only rank takes 1 itself."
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
    [Option("tol", MetaValue = "T", Default = "1e-10", HelpText = "Limit on the L1 error.")]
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
        HelpText = "Stop there, write the result and exit with 3. Default: 10,000 or more."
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
        HelpText = "allgather, halo (only what a rank reads) or ring."
    )]
    public string Text { get; set; } = "";

    public ExchangeKind Kind => Choices.Parse<ExchangeKind>("--exchange", Text);
}

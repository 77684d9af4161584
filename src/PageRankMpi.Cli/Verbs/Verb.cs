using System.Globalization;
using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

/// <summary>A command. Values arrive as text and are converted here, so that an error can say what was found.</summary>
internal abstract class Verb
{
    [Option("quiet", HelpText = "Print no progress, notes or summary.")]
    public bool Quiet { get; set; }

    public abstract string Example { get; }

    /// <summary>Runs on every rank, and returns the exit code.</summary>
    public int Run(ICommunicator world, Terminal terminal)
    {
        terminal.Quiet = Quiet;
        return Execute(world, terminal);
    }

    protected static double? Number(string option, string? text) =>
        text is null ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
        : throw new InputException($"{option}: found {Printable.Quote(text)}, expected a number such as 0.85 or 1e-10");

    protected static double AlphaBelowOne(string? text) =>
        Number("--alpha", text) is >= 0 and < 1 and double alpha
            ? alpha
            : throw new InputException($"--alpha: found {text}, expected a number from 0 to below 1");

    /// <summary>A whole number, which may be written as 1e6 or 1_000_000.</summary>
    protected static int? Integer(string option, string? text, int lowest, int highest = int.MaxValue) =>
        text is null ? null
        : double.TryParse(
            text.Replace("_", "", StringComparison.Ordinal),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double value
        )
        && double.IsInteger(value)
        && value >= lowest
        && value <= highest
            ? (int)value
        : throw new InputException(
            $"{option}: found {Printable.Quote(text)}, expected a whole number from {lowest} to {highest}"
        );

    /// <summary>For verbs that are not parallel: under mpiexec rank 0 does the work alone.</summary>
    protected static int OnOneRank(ICommunicator world, Action<Machine> work)
    {
        world.OnRoot(() =>
        {
            using var team = new Team(Environment.ProcessorCount);
            work(new Machine(new SingleProcess(), team));
        });
        return ExitCode.Done;
    }

    protected abstract int Execute(ICommunicator world, Terminal terminal);
}

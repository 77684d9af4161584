using System.Globalization;
using CommandLine;
using PageRankMpi.Formats.Files;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Options;

/// <summary>
/// Options that belong together. A verb is one, and takes in any other by having a property of its type. Values arrive
/// as text and are converted here, so that an error can say what was found. The parser fills only verbs, so each group
/// passes for one.
/// </summary>
[Verb("options")]
internal abstract class OptionGroup
{
    protected static double? Number(string option, string? text)
    {
        if (text is null)
            return null;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            return value;
        throw new InputException($"{option}: found {Printable.Quote(text)}, expected a number such as 0.85 or 1e-10");
    }

    /// <summary>A whole number, which may be written as 1e6 or 1_000_000.</summary>
    protected static int? Integer(string option, string? text, int lowest, int highest = int.MaxValue)
    {
        if (text is null)
            return null;
        string digits = text.Replace("_", "", StringComparison.Ordinal);
        bool isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (isNumber && double.IsInteger(value) && value >= lowest && value <= highest)
            return (int)value;
        throw new InputException(
            $"{option}: found {Printable.Quote(text)}, expected a whole number from {lowest} to {highest}"
        );
    }

    protected static T? Choice<T>(string option, string? text)
        where T : struct, Enum => text is null ? null : Choices.Parse<T>(option, text);
}

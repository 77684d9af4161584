using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Printing;

/// <summary>Words the library's errors and notes for the command line.</summary>
internal static class Flags
{
    /// <summary>The text with each <see cref="Setting"/> called by its flag.</summary>
    public static string In(string text) => Setting.Word(text, Of);

    public static string Of(Setting setting) =>
        setting.Name switch
        {
            "Tolerance" => "--tol",
            "Teleport" => "--seed",
            string name => $"--{Choices.Hyphenated(name)}",
        };
}

using System.Text;

namespace PageRankMpi.Runtime;

/// <summary>
/// Something that a user can set, as an error or a note refers to it. Put into a text it leaves a placeholder, which
/// each front end words in its own way: a flag on the command line, a property in the library.
/// </summary>
/// <param name="Name">What the library calls it, in Pascal case.</param>
internal sealed record Setting(string Name)
{
    /// <summary>Stands on both sides of a name. Unicode keeps this code point for a program's internal use.</summary>
    public const char Mark = '\uFDD0';

    /// <summary>Replaces each placeholder in a text by what <paramref name="wording"/> calls its setting.</summary>
    public static string Word(string text, Func<Setting, string> wording)
    {
        var worded = new StringBuilder();
        foreach ((int index, string part) in text.Split(Mark).Index())
            worded.Append(index % 2 == 0 ? part : wording(new Setting(part)));
        return worded.ToString();
    }

    public override string ToString() => $"{Mark}{Name}{Mark}";
}

using System.Text;

namespace PageRankMpi.Runtime;

/// <summary>The names by which users choose an enum's values: <c>GaussSeidel</c> is <c>gauss-seidel</c>.</summary>
internal static class Choices
{
    public static string Name(this Enum value) => Hyphenated(value.ToString());

    public static string Hyphenated(string pascalCase)
    {
        var name = new StringBuilder();
        foreach (char letter in pascalCase)
        {
            if (char.IsUpper(letter) && name.Length > 0)
                name.Append('-');
            name.Append(char.ToLowerInvariant(letter));
        }

        return name.ToString();
    }

    public static IEnumerable<string> Names<T>()
        where T : struct, Enum => Enum.GetValues<T>().Select(value => value.Name());

    public static T Parse<T>(string option, string text)
        where T : struct, Enum
    {
        Enum[] values = [.. Enum.GetValues<T>().Cast<Enum>()];
        return (T)(
            Array.Find(values, value => value.Name().Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw Unknown(option, text, values.Select(Name))
        );
    }

    /// <summary>Reads names that are joined by commas.</summary>
    public static T[] ParseList<T>(string option, string text)
        where T : struct, Enum => Array.ConvertAll(text.Split(','), name => Parse<T>(option, name));

    public static InputException Unknown(string option, string text, IEnumerable<string> choices) =>
        new(
            $"{option}: found '{text}'{NearMatch.Hint(NearMatch.Among(text, choices))}, "
                + $"expected one of {string.Join(", ", choices)}"
        );
}

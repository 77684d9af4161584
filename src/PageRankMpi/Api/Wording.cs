namespace PageRankMpi;

/// <summary>Words errors and notes for the library's users, to whom a setting is a property.</summary>
internal static class Wording
{
    public static string Of(string text) => Setting.Word(text, setting => setting.Name);

    public static IReadOnlyList<string> Of(IEnumerable<string> texts) => [.. texts.Select(Of)];
}

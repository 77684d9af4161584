namespace PageRankMpi.Runtime;

/// <summary>A fault in what the user gave us: a file, an option or a launch.</summary>
internal sealed class InputException(string text) : Exception(Setting.Word(text, setting => setting.Name))
{
    /// <summary>The whole message, with a placeholder for each <see cref="Setting"/> that it refers to.</summary>
    public string Text { get; } = text;

    /// <summary>Orders faults that several ranks or threads find at once: the lowest is the one reported.</summary>
    public long Position { get; init; }

    public static InputException AtLine(string file, long line, string problem) =>
        new($"{file}, line {line}: {problem}") { Position = line };
}

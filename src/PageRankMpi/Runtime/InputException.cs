namespace PageRankMpi.Runtime;

/// <summary>A fault in what the user gave us: a file, an option or a launch. The message is complete.</summary>
internal sealed class InputException(string message) : Exception(message)
{
    /// <summary>Orders faults that several ranks or threads find at once: the lowest is the one reported.</summary>
    public long Position { get; init; }

    public static InputException AtLine(string file, long line, string problem) =>
        new($"{file}, line {line}: {problem}") { Position = line };
}

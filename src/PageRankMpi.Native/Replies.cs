using System.Text.Json;
using System.Text.Json.Nodes;
using PageRankMpi.Runtime;

namespace PageRankMpi.Native;

/// <summary>Words errors and notes for Python's users, to whom a setting is a keyword argument.</summary>
internal static class Replies
{
    /// <summary>The settings whose keywords are not just their names in snake case.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["Tolerance"] = "tol",
        ["MaxIterations"] = "max_iter",
        ["Teleport"] = "personalization",
        ["DanglingWeights"] = "dangling",
        ["Weighted"] = "weighted=True",
        ["Transpose"] = "transpose=True",
        ["Undirected"] = "undirected=True",
        ["AsTyped"] = "as_typed=True",
        ["Memory"] = "the command line's --memory",
        ["Exchange"] = "the command line's --exchange",
    };

    public static JsonObject Of(Exception fault) =>
        fault switch
        {
            PageRankException bad => Fault("input", Worded(bad.Text)),
            InputException bad => Fault("input", Worded(bad.Text)),
            OptionTypeException => Fault("type", fault.Message),
            OutOfMemoryException => Fault("memory", fault.Message),
            IOException or UnauthorizedAccessException => Fault("file", fault.Message),
            _ => Fault("other", $"{fault.GetType().Name}: {fault.Message}"),
        };

    public static JsonArray Notes(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)Worded(text))];

    private static JsonObject Fault(string kind, string message) => new() { ["fault"] = kind, ["message"] = message };

    private static string Worded(string text) =>
        Setting.Word(text, setting =>
            Keywords.GetValueOrDefault(setting.Name) ?? JsonNamingPolicy.SnakeCaseLower.ConvertName(setting.Name)
        );
}

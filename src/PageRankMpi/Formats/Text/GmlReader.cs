using System.Net;
using System.Text;
using System.Text.Unicode;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads GML: nested lists of keys and values. A graph is undirected unless it says <c>directed 1</c>.
/// </summary>
internal sealed class GmlReader(InputFile file, SerialReading graph, DeclaredNodes nodes, WeightAttributes weights)
{
    private const int DeepestNesting = 100;

    private readonly TokenReader _tokens = new(file, gml: true);

    public static bool Recognises(TextSample sample)
    {
        string[] words = string.Join(' ', sample.Lines.Take(8).Select(line => line.Text))
            .Replace("[", " [ ", StringComparison.Ordinal)
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return words
            .Zip(words.Skip(1))
            .Any(pair => pair.First.Equals("graph", StringComparison.OrdinalIgnoreCase) && pair.Second == "[");
    }

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var nodes = new DeclaredNodes(reading.File.Name);
            new GmlReader(reading.File, graph, nodes, new WeightAttributes(reading)).ReadFile();
            nodes.Finish(graph);
        });

    private static byte[] Text(ReadOnlySpan<byte> value)
    {
        value = value is [(byte)'"', .., (byte)'"'] ? value[1..^1] : value;
        if (!value.Contains((byte)'&'))
            return value.ToArray();
        string escaped = Encoding.UTF8.GetString(Utf8.IsValid(value) ? value : LabelledLinks.FromLegacy(value));
        return Encoding.UTF8.GetBytes(WebUtility.HtmlDecode(escaped));
    }

    private void ReadFile()
    {
        graph.Undirected = true;
        int graphs = 0;
        ReadList(0, (key, value) =>
        {
            if (key == "graph" && value is null && ++graphs > 1)
                throw _tokens.Unexpected("a single graph in the file");
            return key == "graph" && value is null && ReadList(1, ReadGraphEntry);
        });
        if (graphs == 0)
            throw _tokens.Unexpected("'graph ['");
    }

    private bool ReadGraphEntry(string key, byte[]? value)
    {
        if (key == "directed")
            graph.Undirected = value is [(byte)'0' or (byte)'1'] ? value[0] == '0' : throw _tokens.Unexpected("0 or 1");
        if (value is not null || key is not ("node" or "edge"))
            return false;

        long line = _tokens.Line;
        Dictionary<string, byte[]> values = [];
        ReadList(2, (name, text) => text is not null && values.TryAdd(name, text));
        if (key == "node")
        {
            int page = nodes.Declare(Required("id"), line, values.GetValueOrDefault("label"));
            nodes.Label(page, "name", values.GetValueOrDefault("name"));
            return true;
        }

        WeightCandidates candidates = default;
        foreach ((string name, byte[] text) in values)
            candidates = weights.With(candidates, name, text);
        int source = nodes.Use(Required("source"), line);
        graph.Link(source, nodes.Use(Required("target"), line), weights.Of(candidates, line), line);
        return true;

        byte[] Required(string name) =>
            values.GetValueOrDefault(name)
            ?? throw InputException.AtLine(file.Name, line, $"found no {name} in this {key}, expected one");
    }

    /// <summary>
    /// Passes on each key with its value, or null for a list. A list that the handler does not read is skipped.
    /// </summary>
    private bool ReadList(int depth, Func<string, byte[]?, bool> handle)
    {
        if (depth > DeepestNesting)
            throw _tokens.Unexpected($"lists nested at most {DeepestNesting} deep");
        for (ReadOnlySpan<byte> word; !(word = _tokens.Next()).SequenceEqual(depth == 0 ? [] : "]"u8); )
        {
            if (word.IsEmpty || !(char.IsAsciiLetter((char)word[0]) || word[0] == '_'))
                throw _tokens.Unexpected(depth == 0 ? "a key" : "a key or ']'");
            string key = Encoding.UTF8.GetString(word).ToLowerInvariant();
            ReadOnlySpan<byte> value = _tokens.Next();
            if (value is [] or [(byte)']'])
                throw _tokens.Unexpected($"the value of {Printable.Quote(key)}");
            if (value is not [(byte)'['])
                handle(key, Text(value));
            else if (!handle(key, null))
                ReadList(depth + 1, (_, _) => false);
        }

        return true;
    }
}

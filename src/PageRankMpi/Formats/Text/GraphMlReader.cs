using System.Text;
using System.Text.Unicode;
using System.Xml;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads GraphML as a stream. A DTD is skipped, so no entity is ever expanded or fetched.</summary>
internal sealed class GraphMlReader(XmlReader xml, string file, SerialReading graph, DeclaredNodes nodes)
{
    private const int DeepestNesting = 200;

    private readonly HashSet<string> _labelKeys = [];
    private readonly HashSet<string> _weightKeys = [];

    /// <summary>The elements that are open, with the page of each node and whether each graph is directed.</summary>
    private readonly Stack<(string Name, string? Key, int Page, bool Directed)> _open = [];

    private (int Source, int Target, bool Directed, long Line) _edge;
    private double? _weight;
    private double? _defaultWeight;
    private int _graphs;

    private long Line => ((IXmlLineInfo)xml).LineNumber;

    public static bool Recognises(InputFile file) =>
        file.Head.AsSpan().TrimStart(" \t\r\n"u8) is [(byte)'<', ..] && file.Head.AsSpan().IndexOf("graphml"u8) >= 0;

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            // Wide encodings are already undone, whatever the declaration says.
            string declaration = Encoding.Latin1.GetString(
                reading.File.Head.AsSpan(0, Math.Min(100, reading.File.Head.Length))
            );
            bool legacy =
                reading.Options.Encoding is null
                && (
                    declaration.Contains("8859-1", StringComparison.Ordinal)
                    || declaration.Contains("1252", StringComparison.Ordinal)
                    || (reading.File.HeadIsAll && !Utf8.IsValid(reading.File.Head))
                );
            using var text = new StreamReader(
                reading.File.Stream,
                legacy ? CodePagesEncodingProvider.Instance.GetEncoding(1252)! : new UTF8Encoding(false, true),
                false,
                leaveOpen: true
            );
            using var nodes = new DeclaredNodes(reading.File.Name);
            try
            {
                while (text.Peek() is ' ' or '\t' or '\r' or '\n')
                    text.Read();
                using var xml = XmlReader.Create(
                    text,
                    new XmlReaderSettings
                    {
                        DtdProcessing = DtdProcessing.Ignore,
                        XmlResolver = null,
                        IgnoreWhitespace = true,
                    }
                );
                new GraphMlReader(xml, reading.File.Name, graph, nodes).Read();
            }
            catch (Exception fault) when (fault is XmlException or DecoderFallbackException)
            {
                throw InputException.AtLine(
                    reading.File.Name,
                    Math.Max(1, (fault as XmlException)?.LineNumber ?? 1),
                    $"expected well-formed XML in its declared encoding: {Printable.Of(fault.Message)}"
                );
            }

            nodes.Finish(graph);
        });

    private void Read()
    {
        _open.Push(("", null, -1, true));
        while (xml.Read())
        {
            if (xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
                TakeText(xml.Value.Trim());
            if (xml.NodeType == XmlNodeType.Element)
                Open();
            if ((xml.NodeType == XmlNodeType.EndElement || xml.IsEmptyElement) && _open.Pop().Name == "edge")
            {
                graph.Link(
                    _edge.Source,
                    _edge.Target,
                    _weight ?? _defaultWeight,
                    _edge.Line,
                    bothWays: !_edge.Directed
                );
            }
        }
    }

    private void Open()
    {
        (string parent, string? key, int page, bool directed) = _open.Peek();
        if (_open.Count > DeepestNesting)
            throw Unexpected($"elements nested at most {DeepestNesting} deep");

        // Within data, other vocabularies have nodes and edges of their own.
        string name =
            key is not null && xml.LocalName is "node" or "edge" or "graph" or "key" or "hyperedge"
                ? ""
                : xml.LocalName;
        switch (name)
        {
            case "key":
                key = xml.GetAttribute("id");
                DeclareKey(key ?? "", xml.GetAttribute("attr.name")?.ToLowerInvariant());
                break;
            case "data":
                key = xml.GetAttribute("key") ?? "";
                break;
            case "graph":
                directed =
                    parent != "graphml" || ++_graphs == 1
                        ? xml.GetAttribute("edgedefault") != "undirected"
                        : throw Unexpected("a single graph in the file");
                break;
            case "node":
                page = nodes.Declare(Attribute("id"), Line);
                break;
            case "edge":
                bool own = xml.GetAttribute("directed") is { } said ? said is "true" or "1" : directed;
                _edge = (nodes.Use(Attribute("source"), Line), nodes.Use(Attribute("target"), Line), own, Line);
                _weight = null;
                page = -1;
                break;
            case "hyperedge":
                throw Unexpected("only edges between two nodes");
        }

        _open.Push((name, key, page, directed));
    }

    private void DeclareKey(string id, string? meaning)
    {
        if (meaning is "label" or "name" && xml.GetAttribute("for") is "node" or "all" or null)
            _labelKeys.Add(id);
        if (meaning is "weight" or "value" && xml.GetAttribute("for") is "edge" or "all" or null)
            _weightKeys.Add(id);
    }

    private void TakeText(string text)
    {
        (string name, string? key, int page, _) = _open.Peek();
        if (page >= 0 && (name is "NodeLabel" or "Label.Text" || (name == "data" && _labelKeys.Contains(key!))))
            nodes.Label(page, Encoding.UTF8.GetBytes(text));
        if (page < 0 && name is "data" or "default" && _weightKeys.Contains(key ?? ""))
        {
            (name == "data" ? ref _weight : ref _defaultWeight) = Fields.TryNumber(
                Encoding.UTF8.GetBytes(text),
                out double value
            )
                ? value
                : double.NaN;
        }
    }

    private byte[] Attribute(string name) =>
        Encoding.UTF8.GetBytes(xml.GetAttribute(name) ?? throw Unexpected($"it to have the attribute {name}"));

    private InputException Unexpected(string expected) =>
        InputException.AtLine(file, Line, $"found <{Printable.Of(xml.Name)}>, expected {expected}");
}

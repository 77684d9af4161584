using System.Text;
using System.Xml;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads GraphML, whose nodes and edges carry data under keys that the file declares first.</summary>
internal sealed class GraphMlReader(XmlInput xml, SerialReading graph, DeclaredNodes nodes, WeightAttributes weights)
{
    private readonly Dictionary<string, Key> _keys = [];
    private readonly Stack<Element> _open = [];

    /// <summary>The text since the last tag, which CDATA sections and comments may have cut into pieces.</summary>
    private readonly StringBuilder _text = new();
    private int _graphs;

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var nodes = new DeclaredNodes(reading.File.Name);
            XmlInput.Read(reading, xml => new GraphMlReader(xml, graph, nodes, new WeightAttributes(reading)).Read());
            nodes.Finish(graph);
        });

    private void Read()
    {
        _open.Push(new Element("", Key: null, Page: -1, Directed: true, Edge: null));
        while (xml.Next())
        {
            XmlNodeType type = xml.Reader.NodeType;
            if (type is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.SignificantWhitespace)
                _text.Append(xml.Reader.Value);
            if (type is XmlNodeType.Element or XmlNodeType.EndElement && _text.Length > 0)
                TakeText(_open.Peek());
            if (type == XmlNodeType.Element)
                _open.Push(Open(_open.Peek()));
            if (xml.AtEnd && _open.Pop() is { Name: "edge", Edge: { } edge })
                graph.Link(edge.Source, edge.Target, weights.Of(edge.Weights, edge.Line), edge.Line, !edge.Directed);
        }
    }

    private Element Open(Element parent)
    {
        Element element = parent with { Name = xml.Reader.LocalName };
        switch (element.Name)
        {
            // Within data, other vocabularies have nodes and edges of their own.
            case "node" or "edge" or "graph" or "key" or "hyperedge" when parent.Key is not null:
                return element with { Name = "" };
            case "key":
                var declared = new Key(xml.Attribute("attr.name") ?? "", xml.Attribute("for") ?? "all");
                _keys[xml.Attribute("id") ?? ""] = declared;
                return element with { Key = declared };
            case "data":
                string id = xml.Attribute("key") ?? "";
                return element with { Key = _keys.GetValueOrDefault(id) ?? new Key(id, "all") };
            case "graph" when parent.Name == "graphml" && ++_graphs > 1:
                throw xml.Unexpected("a single graph in the file");
            case "graph":
                return element with { Directed = xml.Attribute("edgedefault") != "undirected", Page = -1, Edge = null };
            case "node":
                return element with { Page = nodes.Declare(xml.Required("id"), xml.Line), Edge = null };
            case "edge":
                bool directed = xml.Attribute("directed") is { } said ? said is "true" or "1" : parent.Directed;
                int source = nodes.Use(xml.Required("source"), xml.Line);
                int target = nodes.Use(xml.Required("target"), xml.Line);
                return element with { Page = -1, Edge = new Edge(source, target, directed, xml.Line) };
            case "hyperedge":
                throw xml.Unexpected("only edges between two nodes");
            default:
                return element;
        }
    }

    private void TakeText(Element within)
    {
        byte[] text = Encoding.UTF8.GetBytes(_text.ToString().Trim());
        _text.Clear();
        switch (within)
        {
            case { Page: >= 0, Name: "NodeLabel" or "Label.Text" }:
                nodes.Label(within.Page, DeclaredNodes.Caption, text);
                break;
            case { Page: >= 0, Name: "data", Key: { } key }:
                nodes.Label(within.Page, key.Name, text);
                break;
            case { Edge: { } edge, Name: "data", Key: { } key }:
                edge.Weights = weights.With(edge.Weights, key.Name, text);
                break;
            case { Name: "default", Key: { For: "edge" or "all" } key }:
                weights.Defaults = weights.With(weights.Defaults, key.Name, text);
                break;
        }
    }

    private sealed record Key(string Name, string For);

    /// <summary>An open element, with the key, the node, the graph and the edge that it lies within.</summary>
    private readonly record struct Element(string Name, Key? Key, int Page, bool Directed, Edge? Edge);

    private sealed record Edge(int Source, int Target, bool Directed, long Line)
    {
        public WeightCandidates Weights { get; set; }
    }
}

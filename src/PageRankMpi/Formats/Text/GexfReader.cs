using System.Text;
using System.Xml;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads Gephi's GEXF. An edge is undirected unless it, or the graph, says otherwise.</summary>
internal sealed class GexfReader(XmlInput xml, SerialReading graph, DeclaredNodes nodes, WeightAttributes weights)
{
    /// <summary>The titles of the edges' attributes, by their ids.</summary>
    private readonly Dictionary<string, string> _titles = [];
    private bool _declaringForEdges;
    private string? _defaultType;
    private (int Source, int Target, bool Directed, long Line)? _edge;
    private WeightCandidates _candidates;

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var nodes = new DeclaredNodes(reading.File.Name);
            XmlInput.Read(reading, xml => new GexfReader(xml, graph, nodes, new WeightAttributes(reading)).Read());
            nodes.Finish(graph);
        });

    private void Read()
    {
        while (xml.Next())
        {
            if (xml.Reader.NodeType == XmlNodeType.Element)
                Open();
            if (xml.AtEnd && xml.Reader.LocalName == "edge" && _edge is { } edge)
            {
                graph.Link(edge.Source, edge.Target, weights.Of(_candidates, edge.Line), edge.Line, !edge.Directed);
                _edge = null;
            }
        }
    }

    private void Open()
    {
        switch (xml.Reader.LocalName)
        {
            case "graph" when _defaultType is not null:
                throw xml.Unexpected("a single graph in the file");
            case "graph":
                _defaultType = xml.Attribute("defaultedgetype") ?? "undirected";
                if (xml.Attribute("mode") == "dynamic")
                    graph.Notes.Add("the graph changes over time, and all of its nodes and edges are taken together");
                break;
            case "attributes":
                _declaringForEdges = xml.Attribute("class") == "edge";
                break;
            case "attribute" when _declaringForEdges:
                _titles[xml.Attribute("id") ?? ""] = xml.Attribute("title") ?? "";
                break;
            case "node":
                int page = nodes.Declare(xml.Required("id"), xml.Line);
                nodes.Label(page, "label", Encoding.UTF8.GetBytes(xml.Attribute("label") ?? ""));
                break;
            case "edge":
                OpenEdge();
                break;
            case "attvalue" when _edge is not null:
                string id = xml.Attribute("for") ?? xml.Attribute("id") ?? "";
                _candidates = weights.With(_candidates, _titles.GetValueOrDefault(id, id), xml.Required("value"));
                break;
        }
    }

    private void OpenEdge()
    {
        string? type = (xml.Attribute("type") ?? _defaultType)?.ToLowerInvariant();
        if (_edge is not null || type is not ("directed" or "undirected" or "mutual"))
            throw xml.Unexpected("an edge of a graph, whose type is directed, undirected or mutual");
        int source = nodes.Use(xml.Required("source"), xml.Line);
        int target = nodes.Use(xml.Required("target"), xml.Line);
        _edge = (source, target, type == "directed", xml.Line);
        _candidates = xml.Attribute("weight") is null
            ? default
            : weights.With(default, "weight", xml.Required("weight"));
    }
}

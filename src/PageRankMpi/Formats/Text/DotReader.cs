using System.Text;
using System.Text.RegularExpressions;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads Graphviz's DOT language. An edge joins nodes or whole subgraphs, and takes its default attributes from the
/// braces around it. In a strict graph, a repeated edge is the same edge.
/// </summary>
internal sealed partial class DotReader(Reading reading, SerialReading graph, DeclaredNodes nodes)
{
    private const int DeepestNesting = 100;

    private readonly DotTokens _tokens = new(reading.File);
    private readonly WeightAttributes _weights = new(reading);
    private readonly Dictionary<string, HashSet<int>> _subgraphs = [];
    private Dictionary<(int Source, int Target), (WeightCandidates Weights, long Line)>? _strictEdges;

    public static bool Recognises(InputFile file) => Opening().IsMatch(Encoding.Latin1.GetString(file.Head));

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var nodes = new DeclaredNodes(reading.File.Name);
            new DotReader(reading, graph, nodes).ReadFile();
            nodes.Finish(graph, idsAreNames: true);
        });

    [GeneratedRegex(
        """\A(?>\s+|(?:#|//)[^\r\n]*|/\*.*?\*/)*(?:strict\s+)?(?:di)?graph(?>\s*"(?:[^"\\]|\\.)*"|\s+[^\s{]+)?\s*\{""",
        RegexOptions.Singleline | RegexOptions.IgnoreCase
    )]
    private static partial Regex Opening();

    private static WeightCandidates Over(WeightCandidates own, WeightCandidates earlier) =>
        new(own.Weight ?? earlier.Weight, own.Value ?? earlier.Value);

    private void ReadFile()
    {
        _tokens.Advance();
        _strictEdges = _tokens.Accept("strict") ? [] : null;
        graph.Undirected = _tokens.Accept("graph");
        if (!graph.Undirected)
            _tokens.Expect("digraph");
        if (_tokens.IsId)
            _tokens.Advance();
        ReadBraces(members: null, defaults: default, depth: 0);
        _tokens.Accept(";");
        if (_tokens.Kind != DotToken.End)
            throw _tokens.Unexpected("a single graph in the file");
        foreach (((int source, int target), (WeightCandidates weights, long line)) in _strictEdges ?? [])
            graph.Link(source, target, _weights.Of(weights, line), line);
    }

    /// <param name="members">Gathers the nodes of a subgraph. The whole graph needs no such list.</param>
    private void ReadBraces(HashSet<int>? members, WeightCandidates defaults, int depth)
    {
        if (depth > DeepestNesting)
            throw _tokens.Unexpected($"subgraphs nested at most {DeepestNesting} deep");
        _tokens.Expect("{");
        while (!_tokens.Accept("}"))
        {
            if (_tokens.Accept("edge"))
                defaults = Over(ReadAttributes([]), defaults);
            else if (_tokens.Accept("node") || _tokens.Accept("graph"))
                ReadAttributes([]);
            else if (!_tokens.Accept(";"))
                ReadStatement(members, defaults, depth);
        }
    }

    private void ReadStatement(HashSet<int>? members, WeightCandidates defaults, int depth)
    {
        long line = _tokens.Line;
        byte[]? first = _tokens.IsId && !_tokens.Is("subgraph") ? _tokens.TakeId("a node") : null;
        if (first is not null && _tokens.Accept("="))
        {
            _tokens.TakeId("the value of an attribute");
            return;
        }

        List<int[]> chain = [first is null ? ReadEnd(defaults, depth) : ReadNodes(first)];
        while (_tokens.Accept(graph.Undirected ? "--" : "->"))
            chain.Add(ReadEnd(defaults, depth));
        if (_tokens.Is("--") || _tokens.Is("->"))
            throw _tokens.Unexpected(graph.Undirected ? "'--' in a graph" : "'->' in a digraph");
        WeightCandidates own = ReadAttributes(chain.Count == 1 && first is not null ? chain[0] : []);

        members?.UnionWith(chain.SelectMany(end => end));
        foreach ((int[] sources, int[] targets) in chain.Zip(chain.Skip(1)))
        {
            foreach (int source in sources)
            {
                foreach (int target in targets)
                    AddEdge(source, target, own, defaults, line);
            }
        }
    }

    private int[] ReadEnd(WeightCandidates defaults, int depth)
    {
        bool announced = _tokens.Accept("subgraph");
        if (!announced && !_tokens.Is("{"))
            return ReadNodes(_tokens.TakeId("a node, a subgraph or '}'"));
        HashSet<int> members = [];
        if (announced && _tokens.IsId)
        {
            string name = Encoding.Latin1.GetString(_tokens.TakeId("a name"));
            members = _subgraphs[name] = _subgraphs.GetValueOrDefault(name, members);
        }

        if (_tokens.Is("{"))
            ReadBraces(members, defaults, depth + 1);
        return [.. members];
    }

    /// <summary>One node or several with commas. A port after a colon only says where an edge is drawn.</summary>
    private int[] ReadNodes(byte[] first)
    {
        List<int> pages = [];
        for (byte[]? id = first; id is not null; id = _tokens.Accept(",") ? _tokens.TakeId("a node") : null)
        {
            pages.Add(nodes.Mention(id, _tokens.Line));
            while (_tokens.Accept(":"))
                _tokens.TakeId("a port");
        }

        return [.. pages];
    }

    /// <param name="labelled">The nodes that the attributes belong to, if they are not an edge's.</param>
    private WeightCandidates ReadAttributes(int[] labelled)
    {
        WeightCandidates weights = default;
        while (_tokens.Accept("["))
        {
            while (!_tokens.Accept("]"))
            {
                string name = Encoding.UTF8.GetString(_tokens.TakeId("an attribute or ']'"));
                byte[] value = _tokens.Accept("=") ? _tokens.TakeId($"the value of {Printable.Quote(name)}") : [];
                weights = _weights.With(weights, name, value);
                foreach (int page in value is [(byte)'\\', (byte)'N'] ? [] : labelled)
                    nodes.Label(page, name, value);
                _ = _tokens.Accept(",") || _tokens.Accept(";");
            }
        }

        return weights;
    }

    private void AddEdge(int source, int target, WeightCandidates own, WeightCandidates defaults, long line)
    {
        if (_strictEdges is null)
        {
            graph.Link(source, target, _weights.Of(Over(own, defaults), line), line);
            return;
        }

        MemoryWatch.Current?.Check();
        (int, int) ends = graph.Undirected && source > target ? (target, source) : (source, target);
        WeightCandidates earlier = _strictEdges.TryGetValue(ends, out var known) ? known.Weights : defaults;
        _strictEdges[ends] = (Over(own, earlier), line);
    }
}

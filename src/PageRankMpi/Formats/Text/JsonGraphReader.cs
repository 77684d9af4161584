using System.Text;
using System.Text.Json;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads the node-link JSON of NetworkX, D3 and graphology, and Cytoscape's. The text is gone through twice, first for
/// the nodes and then for the links, since its keys may come in any order.
/// </summary>
internal sealed class JsonGraphReader(
    Reading reading,
    ReadOnlyMemory<byte> text,
    SerialReading graph,
    DeclaredNodes nodes
)
{
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private readonly WeightAttributes _weights = new(reading);
    private bool _secondPass;
    private bool _sawLinks;
    private bool _sawNumberAsId;
    private bool _countedPositions;
    private bool? _directed;
    private int _declared;
    private int _countedTo;
    private long _line = 1;

    /// <summary>
    /// One object with a list of nodes or links in it. A second object would make the file JSON Lines.
    /// </summary>
    public static bool Recognises(InputFile file)
    {
        var json = new Utf8JsonReader(file.Head, file.HeadIsAll, new JsonReaderState(Lenient));
        if (file.Head.AsSpan().TrimStart(" \t\r\n"u8) is not [(byte)'{', ..])
            return false;
        bool marked = false;
        try
        {
            while (json.Read())
            {
                if (json is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 } && IsList(json.GetString()))
                    marked |= json.Read() && json.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject;
            }

            return marked;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return marked && json.CurrentDepth > 0;
        }
    }

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph => reading.File.Parsing(() =>
            {
                using var nodes = new DeclaredNodes(reading.File.Name);
                new JsonGraphReader(reading, InputFile.ReadAll(reading.File.Stream), graph, nodes).Read();
                nodes.Finish(graph, idsAreNames: true);
            }));

    private static bool IsList(string? key) => key is "nodes" or "links" or "edges" or "elements";

    private void Read()
    {
        try
        {
            Pass();
            _secondPass = true;
            Pass();
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            long line = (fault as JsonException)?.LineNumber + 1 ?? _line;
            string reason = Printable.Of(fault.Message.Split(" LineNumber")[0]);
            throw InputException.AtLine(reading.File.Name, line, $"expected well-formed JSON: {reason}");
        }

        if (!_sawLinks)
        {
            throw new InputException(
                $"{reading.File.Name}: found JSON with no list of 'links' or 'edges', expected node-link JSON "
                    + "whose links have a 'source' and a 'target'"
            );
        }

        graph.Undirected = _directed == false;
        if (_directed is null)
            graph.NoteUnknownDirection();
        if (_countedPositions)
            graph.Notes.Add("the links' numbers are no ids, so they count the nodes in their order from 0");
    }

    private void Pass()
    {
        _countedTo = 0;
        _line = 1;
        var json = new Utf8JsonReader(text.Span, Lenient);
        json.Read();
        ReadValue(ref json, "elements");

        // Anything after the one value is an error.
        json.Read();
    }

    private void ReadValue(ref Utf8JsonReader json, string key)
    {
        switch (json.TokenType)
        {
            case JsonTokenType.StartObject when key is "elements" or "options":
                while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
                {
                    string inner = json.GetString()!;
                    json.Read();
                    ReadValue(ref json, inner);
                }

                break;
            case JsonTokenType.StartArray when IsList(key):
                _sawLinks |= key is "links" or "edges";
                if (key != "elements" && _secondPass == (key == "nodes"))
                    goto default;
                while (json.Read() && json.TokenType != JsonTokenType.EndArray)
                    ReadItem(ref json, key);
                break;
            case JsonTokenType.True or JsonTokenType.False when key == "directed":
                _directed = json.GetBoolean();
                break;
            case JsonTokenType.String when key == "type" && json.GetString() is "directed" or "undirected":
                _directed = json.ValueTextEquals("directed"u8);
                break;
            default:
                json.Skip();
                break;
        }
    }

    private void ReadItem(ref Utf8JsonReader json, string list)
    {
        _line += text.Span[_countedTo..(int)json.TokenStartIndex].Count((byte)'\n');
        _countedTo = (int)json.TokenStartIndex;
        var item = new Item();
        if (json.TokenType == JsonTokenType.StartObject)
            ReadAttributes(ref json, item);
        else if (list == "nodes")
            item.Id = Scalar(ref json);
        else
            throw Unexpected("an object for each node and link");

        bool isLink = list is "links" or "edges" || (list == "elements" && item.Source is not null);
        if (isLink && _secondPass)
        {
            _sawLinks = true;
            double? weight = _weights.Of(item.Weights, _line);
            graph.Link(End(item.Source), End(item.Target), weight, _line, item.Undirected && _directed != false);
        }
        else if (!isLink && !_secondPass)
        {
            _sawNumberAsId |= item.Id is { IsNumber: true };
            int page = nodes.Declare(item.Id?.Text ?? Encoding.UTF8.GetBytes($"{_declared}"), _line, item.Label);
            nodes.Label(page, "name", item.Name);
            _declared++;
        }
    }

    /// <summary>Cytoscape keeps everything under "data", and graphology its weights under "attributes".</summary>
    private void ReadAttributes(ref Utf8JsonReader json, Item item)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            string key = json.GetString()!;
            json.Read();
            if (json.TokenType == JsonTokenType.StartObject && key is "data" or "attributes")
            {
                var inner = new Item();
                ReadAttributes(ref json, inner);
                item.FillFrom(inner);
            }
            else if (json.TokenType != JsonTokenType.Null)
            {
                item.Undirected |= key == "undirected" && json.TokenType == JsonTokenType.True;
                Value value = Scalar(ref json);
                item.Set(key, value);
                item.Weights = _weights.With(item.Weights, key, value.Text);
            }
        }
    }

    /// <summary>
    /// A string's text. Any other value, such as the list that a tuple becomes, stands as it is written.
    /// </summary>
    private Value Scalar(ref Utf8JsonReader json)
    {
        if (json.TokenType == JsonTokenType.String)
            return new Value(Encoding.UTF8.GetBytes(json.GetString()!), IsNumber: false);
        if (json.TokenType is not (JsonTokenType.StartArray or JsonTokenType.StartObject))
            return new Value(json.ValueSpan.ToArray(), json.TokenType == JsonTokenType.Number);
        int start = (int)json.TokenStartIndex;
        json.Skip();
        IEnumerable<byte> written = text[start..(int)json.BytesConsumed].ToArray();
        return new Value([.. written.Where(letter => letter > ' ')], IsNumber: false);
    }

    private int End(Value? end)
    {
        if (end is not { } value)
            throw Unexpected("a 'source' and a 'target' in each link");
        if (_declared == 0)
            return nodes.Mention(value.Text, _line);

        // D3 and early NetworkX refer to a node by its place in the list.
        bool mayBePlace = value.IsNumber && !_sawNumberAsId && nodes.Find(value.Text) < 0;
        if (!mayBePlace || !int.TryParse(value.Text, out int place) || place < 0 || place >= _declared)
            return nodes.Use(value.Text, _line);
        _countedPositions = true;
        return place;
    }

    private InputException Unexpected(string expected)
    {
        string found = Printable.Quote(text.Span[_countedTo..]);
        return InputException.AtLine(
            reading.File.Name,
            _line,
            $"found {found}, expected node-link JSON with {expected}"
        );
    }

    private readonly record struct Value(byte[] Text, bool IsNumber);

    /// <summary>A node or a link.</summary>
    private sealed class Item
    {
        public Value? Id { get; set; }

        public Value? Source { get; private set; }

        public Value? Target { get; private set; }

        public byte[]? Label { get; private set; }

        public byte[]? Name { get; private set; }

        public WeightCandidates Weights { get; set; }

        public bool Undirected { get; set; }

        public void Set(string key, Value value)
        {
            Id = key == "id" || (key == "key" && Id is null) ? value : Id;
            Source = key == "source" || (key == "from" && Source is null) ? value : Source;
            Target = key == "target" || (key == "to" && Target is null) ? value : Target;
            Label = key == "label" ? value.Text : Label;
            Name = key == "name" ? value.Text : Name;
        }

        public void FillFrom(Item inner)
        {
            Id ??= inner.Id;
            Source ??= inner.Source;
            Target ??= inner.Target;
            Label ??= inner.Label;
            Name ??= inner.Name;
            Weights = new(Weights.Weight ?? inner.Weights.Weight, Weights.Value ?? inner.Weights.Value);
        }
    }
}

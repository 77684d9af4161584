using System.Text;
using System.Text.Json;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>
/// JSON objects as rows: one a line, which all threads and ranks share, or all in one array. The columns are the keys
/// that the first objects have.
/// </summary>
internal sealed class JsonTable(Machine machine, InputFile file) : Table(machine, file)
{
    private static readonly string[] KeysOfWholeGraphs = ["nodes", "links", "edges", "elements", "graph", "graphs"];

    private readonly bool _isArray = IsArray(file.Head);

    protected override string Unit => _isArray ? "record" : "line";

    public static bool Recognises(InputFile file, int fewestColumns)
    {
        bool isArray = IsArray(file.Head);
        ReadOnlySpan<byte> head = file.Head.AsSpan().TrimStart(Blanks);
        int lineEnd = isArray ? -1 : head.IndexOf((byte)'\n');
        if (FirstObjects(lineEnd < 0 ? head : head[..lineEnd], most: 1) is not [JsonElement first])
            return false;
        bool isWholeGraph = KeysOfWholeGraphs.Any(key =>
            first.TryGetProperty(key, out JsonElement part)
            && part.ValueKind is JsonValueKind.Array or JsonValueKind.Object
        );
        int scalars = first
            .EnumerateObject()
            .Count(pair => pair.Value.ValueKind is JsonValueKind.String or JsonValueKind.Number);
        return !isWholeGraph && scalars >= fewestColumns;
    }

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    public override void Scan(int[] columns, long headerNumber, RowAction action)
    {
        if (_isArray)
        {
            base.Scan(columns, headerNumber, action);
            return;
        }

        new ParallelText(Machine, File).Parse(
            (thread, block) =>
            {
                var parser = new ObjectParser(Sample.Names!, columns);
                foreach (Range line in block.Split((byte)'\n'))
                {
                    if (parser.TryLine(block[line], 0, line.Start.Value))
                        action(thread, new Row(parser.Cells, line.Start.Value));
                }
            }
        );
    }

    protected override TableSample ReadSample()
    {
        List<JsonElement> objects = FirstObjects(File.Head, TableSample.MostRows);
        string[] names = [.. objects.SelectMany(row => row.EnumerateObject()).Select(pair => pair.Name).Distinct()];
        var parser = new ObjectParser(names, [.. Enumerable.Range(0, names.Length)]);
        List<SampleRow> rows = [];
        foreach (JsonElement row in objects)
        {
            parser.TryLine(Encoding.UTF8.GetBytes(row.GetRawText()), 0, 0);
            rows.Add(new SampleRow(rows.Count + 1, parser.Cells.ToStrings()));
        }

        return new TableSample(File.Name, names, rows);
    }

    protected override IEnumerable<Cells> ReadRows(int[] columns, int reader, int readers)
    {
        var parser = new ObjectParser(Sample.Names!, columns);
        ReadOnlyMemory<byte> rest = InputFile.ReadAll(File.Stream);
        JsonReaderState state = default;
        for (long number = 1; !rest.IsEmpty; number++)
        {
            bool found;
            try
            {
                found = _isArray
                    ? parser.TryItem(ref rest, ref state, number)
                    : parser.TryLine(TakeLine(ref rest), number, 0);
            }
            catch (BlockException fault)
            {
                throw Fault(number, fault.Message);
            }

            if (found)
                yield return parser.Cells;
        }
    }

    private static bool IsArray(ReadOnlySpan<byte> head) => head.TrimStart(Blanks) is [(byte)'[', ..];

    private static ReadOnlySpan<byte> TakeLine(ref ReadOnlyMemory<byte> rest)
    {
        int end = rest.Span.IndexOf((byte)'\n');
        ReadOnlySpan<byte> line = end < 0 ? rest.Span : rest.Span[..(end + 1)];
        rest = rest[line.Length..];
        return line;
    }

    /// <summary>The objects at the start of a text, up to the first that is cut short or bad.</summary>
    private static List<JsonElement> FirstObjects(ReadOnlySpan<byte> text, int most)
    {
        List<JsonElement> objects = [];
        var reader = new Utf8JsonReader(text, new JsonReaderOptions { AllowMultipleValues = true });
        try
        {
            if (IsArray(text))
                reader.Read();
            while (objects.Count < most && reader.Read() && reader.TokenType == JsonTokenType.StartObject)
                objects.Add(JsonElement.ParseValue(ref reader));
        }
        catch (JsonException)
        {
            // Reading the rows reports it, with its line.
        }

        return objects;
    }

    /// <summary>Copies the values of some keys of an object into cells. One instance serves one thread.</summary>
    private sealed class ObjectParser(string[] names, int[] columns)
    {
        private readonly byte[][] _keys = Array.ConvertAll(columns, column => Encoding.UTF8.GetBytes(names[column]));

        public Cells Cells { get; } = new(names.Length);

        /// <summary>Reads the object on a line, and returns false if the line is empty.</summary>
        public bool TryLine(ReadOnlySpan<byte> line, long number, int offset)
        {
            line = line.Trim(Blanks);
            if (line.IsEmpty)
                return false;
            try
            {
                var reader = new Utf8JsonReader(line);
                reader.Read();
                ReadObject(ref reader, number);

                // This throws if more follows the object.
                return !reader.Read();
            }
            catch (Exception fault) when (fault is JsonException or InvalidOperationException)
            {
                throw new BlockException(offset, $"found {Printable.Quote(line)}, expected one JSON object");
            }
        }

        /// <summary>Reads the next object of an array, and returns false at the array's end.</summary>
        public bool TryItem(ref ReadOnlyMemory<byte> rest, ref JsonReaderState state, long number)
        {
            try
            {
                var reader = new Utf8JsonReader(rest.Span, isFinalBlock: true, state);
                if (number == 1)
                    reader.Read();
                reader.Read();
                if (reader.TokenType == JsonTokenType.EndArray && !reader.Read())
                {
                    rest = default;
                    return false;
                }

                ReadObject(ref reader, number);
                rest = rest[(int)reader.BytesConsumed..];
                state = reader.CurrentState;
                return rest.IsEmpty ? throw new JsonException() : true;
            }
            catch (Exception fault) when (fault is JsonException or InvalidOperationException)
            {
                throw new BlockException(
                    0,
                    $"found {Printable.Quote(rest.Span)}, expected a JSON object, "
                        + "or the end of the array and of the file"
                );
            }
        }

        private void ReadObject(ref Utf8JsonReader reader, long number)
        {
            if (reader.TokenType != JsonTokenType.StartObject)
                throw new JsonException();
            Cells.Start(number);
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                int key = 0;
                while (key < _keys.Length && !reader.ValueTextEquals(_keys[key]))
                    key++;
                reader.Read();
                if (key < _keys.Length)
                    SetCell(ref reader, columns[key]);
                reader.Skip();
            }
        }

        private void SetCell(ref Utf8JsonReader reader, int column)
        {
            switch (reader.TokenType)
            {
                case JsonTokenType.String when reader.ValueIsEscaped:
                    Cells.Set(column, reader.GetString().AsSpan());
                    break;
                case JsonTokenType.Number:
                    Cells.Set(column, WholeNumbers.Plain(reader.ValueSpan));
                    break;
                case JsonTokenType.String or JsonTokenType.True or JsonTokenType.False:
                    Cells.Set(column, reader.ValueSpan);
                    break;
            }
        }
    }
}

using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Studies.Runs;

/// <summary>
/// One attempt at a trial: its result, or why there is none. With neither, it withdraws an earlier one.
/// </summary>
internal sealed record Entry(string Trial, int Repeat, JsonObject? Result, string? Failure);

/// <summary>
/// All that a study has measured, as JSON lines: a heading, then an entry for each attempt as it ends. The report
/// is made from this alone. A kill can tear only the last line, which is dropped.
/// </summary>
internal sealed class Journal : IDisposable
{
    public const string FileName = "study.jsonl";
    private const string Format = "pagerank study";
    private const int Version = 1;

    private static readonly JsonSerializerOptions Plain = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };
    private readonly FileStream _file;
    private readonly OrderedDictionary<(string Trial, int Repeat), Entry> _entries = [];

    /// <param name="graph">The graph's fingerprint.</param>
    public Journal(string folder, long graph)
    {
        string path = Path.Join(folder, FileName);
        try
        {
            Directory.CreateDirectory(folder);
            _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0);
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            throw new InputException($"cannot write {path}: {FileNames.Reason(fault, path)}");
        }

        try
        {
            Read(path, $"{graph:x16}");
        }
        catch (InputException)
        {
            _file.Dispose();
            throw;
        }
    }

    /// <summary>The last attempt at each repeat of each trial.</summary>
    public IEnumerable<Entry> Entries => _entries.Values;

    public bool Has(Trial trial, int repeat) => _entries.GetValueOrDefault((trial.Name, repeat))?.Result is not null;

    public IEnumerable<JsonObject> ResultsOf(Trial trial) =>
        Entries.Where(entry => entry.Trial == trial.Name).Select(entry => entry.Result).OfType<JsonObject>();

    public Sample Of(Trial trial) => new([.. ResultsOf(trial)], trial.SecondsOf);

    /// <summary>Sets aside a trial's results, so that it is measured afresh. Their lines stay in the file.</summary>
    public void Withdraw(Trial trial)
    {
        foreach (Entry entry in Entries.Where(entry => entry.Trial == trial.Name).ToList())
            Add(new Entry(entry.Trial, entry.Repeat, null, null));
    }

    public void Add(Entry entry)
    {
        var line = new JsonObject { ["trial"] = entry.Trial, ["repeat"] = entry.Repeat };
        line[entry.Result is null ? "failure" : "result"] = entry.Result ?? (JsonNode?)entry.Failure;

        // What is kept is what a later run would read.
        Keep(JsonNode.Parse(Append(line))!);
    }

    public void Dispose() => _file.Dispose();

    private static void CheckHeading(JsonNode line, string path, string graph)
    {
        if ((string?)line["format"] != Format)
            throw new JsonException();
        if ((int?)line["version"] != Version)
            throw Fault($"found version {line["version"]}, expected {Version}; a later release wrote it");
        if ((string?)line["graph"] != graph)
            throw Fault("found a study of another graph, expected one of this graph. Use another folder, or delete it");

        InputException Fault(string text) => InputException.AtLine(path, 1, text);
    }

    private void Keep(JsonNode line)
    {
        var entry = new Entry(
            (string?)line["trial"] ?? throw new JsonException(),
            (int?)line["repeat"] ?? 1,
            line["result"]?.AsObject(),
            (string?)line["failure"]
        );
        if (entry is { Result: null, Failure: null })
            _entries.Remove((entry.Trial, entry.Repeat));
        else
            _entries[(entry.Trial, entry.Repeat)] = entry;
    }

    private string Append(JsonObject line)
    {
        string text = line.ToJsonString(Plain);
        _file.Write(Encoding.UTF8.GetBytes(text + "\n"));
        return text;
    }

    private void Read(string path, string graph)
    {
        byte[] bytes = new byte[_file.Length];
        _file.ReadExactly(bytes);
        int whole = Array.LastIndexOf(bytes, (byte)'\n') + 1;

        // A file with no whole line may be someone's notes, so it is not taken for a torn one.
        string contents = Encoding.UTF8.GetString(bytes, 0, whole > 0 ? whole - 1 : bytes.Length);
        foreach ((int index, string text) in (bytes.Length == 0 ? [] : contents.Split('\n')).Index())
        {
            try
            {
                JsonNode line = JsonNode.Parse(text) ?? throw new JsonException();
                if (index > 0)
                    Keep(line);
                else
                    CheckHeading(line, path, graph);
            }
            catch (Exception fault) when (fault is JsonException or InvalidOperationException or FormatException)
            {
                string expected = index == 0 ? "the heading" : "an entry";
                throw InputException.AtLine(
                    path,
                    index + 1,
                    $"found {Printable.Quote(text)}, expected {expected} of a study"
                );
            }
        }

        _file.SetLength(whole);
        if (whole == 0)
        {
            Append(
                new JsonObject
                {
                    ["format"] = Format,
                    ["version"] = Version,
                    ["graph"] = graph,
                }
            );
        }
    }
}

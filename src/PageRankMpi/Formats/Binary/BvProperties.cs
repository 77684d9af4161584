using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>What NAME.properties says of a BVGraph.</summary>
internal sealed class BvProperties
{
    private readonly Dictionary<string, string> _values = [];

    /// <summary>Rank 0 reads the file. Every rank calls it.</summary>
    public BvProperties(ICommunicator world, string graph)
    {
        Name = PathOf(graph);
        string? text = null;
        world.OnRoot(() =>
            text = File.Exists(Name)
                ? string.Join('\n', HostFiles.Lines(Name))
                : throw new InputException(
                    $"cannot read {Name}, which a BVGraph needs beside it: there is no such file"
                )
        );
        foreach (string line in world.Broadcast(text).Split('\n'))
        {
            if (line.Split('=', 2) is [string key, string value])
                _values[key.Trim()] = value.Trim();
        }

        string order = _values.GetValueOrDefault("endianness", "big");
        bool isBvGraph = _values
            .GetValueOrDefault("graphclass", "BVGraph")
            .EndsWith("BVGraph", StringComparison.OrdinalIgnoreCase);
        if (order is not ("big" or "little") || !isBvGraph)
        {
            throw new InputException(
                $"{Name}: found another graphclass or endianness, expected a BVGraph, big or little"
            );
        }
        IsLittleEndian = order == "little";
        // Version 1 means only that the file is little-endian.
        Number("version", 0, IsLittleEndian ? 1 : 0, fallback: 0);
        Pages = (int)Number("nodes", 0, RowBlock.MaxPages);
        Links = Number("arcs", 0, long.MaxValue);
        ShortestInterval = (int)Number("minintervallength", 0, int.MaxValue);
        Window = (int)Number("windowsize", 0, 100_000);
    }

    public string Name { get; }

    public bool IsLittleEndian { get; }

    public int Pages { get; }

    public long Links { get; }

    public int ShortestInterval { get; }

    /// <summary>How far back a page may copy from.</summary>
    public int Window { get; }

    /// <summary>How far back a chain of copies can reach.</summary>
    public long Reach =>
        Window
        * (long)(
            int.TryParse(_values.GetValueOrDefault("maxrefcount"), out int chain) && chain >= 0 ? chain : int.MaxValue
        );

    public static string PathOf(string graph) => Path.ChangeExtension(FileNames.Uncompressed(graph), ".properties");

    /// <summary>The reader of one kind of number.</summary>
    public Func<long> Code(BitReader bits, string part, string usual)
    {
        string[] flags = _values.GetValueOrDefault("compressionflags", "").Split('|', StringSplitOptions.TrimEntries);
        string? flag = Array.Find(flags, flag => flag.StartsWith(part + "_", StringComparison.Ordinal));
        string code = flag?[(part.Length + 1)..] ?? usual;
        int k = (int)Number("zetak", 1, 20, fallback: 3);
        return code switch
        {
            "GAMMA" => bits.Gamma,
            "DELTA" => bits.Delta,
            "UNARY" => bits.Unary,
            "ZETA" => () => bits.Zeta(k),
            _ => throw new InputException(
                $"{Name}: found the code {Printable.Quote(code)} for {part}, expected GAMMA, DELTA, UNARY or ZETA"
            ),
        };
    }

    private long Number(string key, long lowest, long highest, long fallback = -1)
    {
        long value = fallback;
        bool isNumber = !_values.TryGetValue(key, out string? text) || long.TryParse(text, out value);
        return isNumber && value >= lowest && value <= highest
            ? value
            : throw new InputException(
                $"{Name}: found {Printable.Quote(text ?? "nothing")} for {key}, expected {lowest} to {highest}"
            );
    }
}

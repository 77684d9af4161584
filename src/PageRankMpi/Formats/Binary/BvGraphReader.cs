using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Reads Boldi and Vigna's BVGraph, NAME.graph with NAME.properties, from start to end. A page's targets are
/// blocks copied from one of the few pages before it, intervals, and the gaps between the rest.
/// </summary>
internal sealed class BvGraphReader
{
    /// <summary>
    /// A few bits can stand for an interval of any length, so longer lists are checked against memory.
    /// </summary>
    private const int LongList = 1 << 20;

    private readonly BitReader _bits;
    private readonly Dictionary<string, string> _properties = [];
    private readonly string _name;
    private readonly long _pages;
    private readonly long _links;
    private readonly int _shortestInterval;
    private readonly List<int>[] _window;
    private readonly Func<long> _degree;
    private readonly Func<long> _reference;
    private readonly Func<long> _blockCount;
    private readonly Func<long> _block;
    private readonly Func<long> _gap;

    private BvGraphReader(InputFile file)
    {
        _bits = new BitReader(file.Stream);
        _name = PropertiesOf(file.Name);
        if (!File.Exists(_name))
            throw new InputException($"cannot read {_name}, which a BVGraph needs beside it: there is no such file");
        foreach (
            string[] pair in HostFiles.Lines(_name).Select(line => line.Split('=', 2)).Where(pair => pair.Length == 2)
        )
        {
            _properties[pair[0].Trim()] = pair[1].Trim();
        }
        Number("version", 0, 0, fallback: 0);
        if (
            _properties.GetValueOrDefault("endianness", "big") != "big"
            || !_properties.GetValueOrDefault("graphclass", "BVGraph").EndsWith("BVGraph", StringComparison.Ordinal)
        )
        {
            throw new InputException($"{_name}: found another graphclass or endianness, expected a big-endian BVGraph");
        }

        _pages = Number("nodes", 0, RowBlock.MaxPages);
        _links = Number("arcs", 0, long.MaxValue);
        _shortestInterval = (int)Number("minintervallength", 0, int.MaxValue);
        _window = [.. Enumerable.Range(0, (int)Number("windowsize", 0, 100_000) + 1).Select(_ => new List<int>())];
        _degree = Code("OUTDEGREES", "GAMMA");
        _reference = Code("REFERENCES", "UNARY");
        _gap = Code("RESIDUALS", "ZETA");
        _blockCount = Code("BLOCK_COUNT", "GAMMA");
        _block = Code("BLOCKS", "GAMMA");
    }

    public static string PropertiesOf(string path) => Path.ChangeExtension(FileNames.Uncompressed(path), ".properties");

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            var reader = new BvGraphReader(reading.File);
            long links = 0;
            int page = 0;
            try
            {
                for (graph.Pages = reader._pages; page < graph.Pages; page++)
                {
                    List<int> targets = reader.Targets(page, reader._links - links);
                    links += targets.Count;
                    foreach (int target in targets)
                        graph.Link(page, target);
                }
            }
            catch (InvalidDataException fault)
            {
                throw new InputException(
                    $"{reading.File.Name}, page {page}: the file is cut short or damaged: {fault.Message}"
                );
            }

            if (links != reader._links)
            {
                throw new InputException(
                    $"{reading.File.Name}: found {links:N0} links, expected {reader._links:N0} as {reader._name} says"
                );
            }
        });

    private static long Signed(long natural) => (natural >> 1) ^ -(natural & 1);

    private static int Within(long value, long highest, string what) =>
        value >= 0 && value <= highest
            ? (int)value
            : throw new InvalidDataException($"found {value} for {what}, expected 0 to {highest}");

    private List<int> Targets(int page, long linksLeft)
    {
        List<int> targets = _window[page % _window.Length];
        targets.Clear();
        int degree = Within(_degree(), Math.Min(_pages, linksLeft), "its number of links");
        if (degree > LongList)
            MemoryWatch.Current?.Require(8.0 * degree);
        if (
            degree > 0
            && _window.Length > 1
            && Within(_reference(), Math.Min(page, _window.Length - 1), "the page that it copies") is > 0 and int back
        )
        {
            Copy(_window[(page - back) % _window.Length], targets);
        }

        long next = page;
        for (
            long interval = 0, count = targets.Count < degree && _shortestInterval > 0 ? _bits.Gamma() : 0;
            interval < count;
            interval++
        )
        {
            next += interval == 0 ? Signed(_bits.Gamma()) : _bits.Gamma() + 1;
            for (
                int length = Within(_bits.Gamma() + _shortestInterval, degree - targets.Count, "an interval's length");
                length > 0;
                length--
            )
            {
                targets.Add(Within(next++, _pages - 1, "a target"));
            }
        }

        for (int first = Within(targets.Count, degree, "the links copied"); targets.Count < degree; )
        {
            next = targets.Count == first ? page + Signed(_gap()) : next + _gap() + 1;
            targets.Add(Within(next, _pages - 1, "a target"));
        }
        targets.Sort();
        return targets;
    }

    /// <summary>Blocks alternate between copied and skipped, and the last runs to the end.</summary>
    private void Copy(List<int> from, List<int> targets)
    {
        for (
            int block = 0, blocks = Within(_blockCount(), from.Count + 1, "its number of blocks"), at = 0;
            block <= blocks;
            block++
        )
        {
            int shortest = block == 0 ? 0 : 1;
            int left = from.Count - at;
            int end = at + (block == blocks ? left : Within(_block() + shortest, left, "a block's length"));
            for (; at < end; at++)
            {
                if (block % 2 == 0)
                    targets.Add(from[at]);
            }
        }
    }

    private long Number(string key, long lowest, long highest, long fallback = -1)
    {
        long value = fallback;
        bool isNumber = !_properties.TryGetValue(key, out string? text) || long.TryParse(text, out value);
        return isNumber && value >= lowest && value <= highest
            ? value
            : throw new InputException(
                $"{_name}: found {Printable.Quote(text ?? "nothing")} for {key}, expected {lowest} to {highest}"
            );
    }

    private Func<long> Code(string part, string usual)
    {
        string[] flags = _properties
            .GetValueOrDefault("compressionflags", "")
            .Split('|', StringSplitOptions.TrimEntries);
        string code = Array
            .Find(flags, flag => flag.StartsWith(part + "_", StringComparison.Ordinal))
            ?[(part.Length + 1)..]
            ?? usual;
        int k = (int)Number("zetak", 1, 20, fallback: 3);
        return code switch
        {
            "GAMMA" => _bits.Gamma,
            "DELTA" => _bits.Delta,
            "UNARY" => _bits.Unary,
            "ZETA" => () => _bits.Zeta(k),
            _ => throw new InputException(
                $"{_name}: found the code {Printable.Quote(code)} for {part}, expected GAMMA, DELTA, UNARY or ZETA"
            ),
        };
    }
}

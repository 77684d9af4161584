using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Decodes the pages of a BVGraph in order. A page's targets are blocks copied from one of the few pages before it,
/// intervals, and the gaps between the rest. Faults are <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class BvDecoder
{
    /// <summary>
    /// A few bits can stand for an interval of any length, so longer lists are checked against memory.
    /// </summary>
    private const int LongList = 1 << 20;

    private readonly BitReader _bits;
    private readonly long _pages;
    private readonly int _shortestInterval;
    private readonly List<int>[] _window;
    private readonly bool[] _known;
    private readonly Func<long> _degree;
    private readonly Func<long> _reference;
    private readonly Func<long> _blockCount;
    private readonly Func<long> _block;
    private readonly Func<long> _interval;
    private readonly Func<long> _gap;

    public BvDecoder(Stream stream, BvProperties properties)
    {
        _bits = new BitReader(stream, properties.IsLittleEndian);
        _pages = properties.Pages;
        _shortestInterval = properties.ShortestInterval;
        _window = [.. Enumerable.Range(0, properties.Window + 1).Select(_ => new List<int>())];
        _known = new bool[_window.Length];
        _degree = properties.Code(_bits, "OUTDEGREES", "GAMMA");
        _reference = properties.Code(_bits, "REFERENCES", "UNARY");
        _interval = properties.Code(_bits, "INTERVALS", "GAMMA");
        _gap = properties.Code(_bits, "RESIDUALS", "ZETA");
        _blockCount = properties.Code(_bits, "BLOCK_COUNT", "GAMMA");
        _block = properties.Code(_bits, "BLOCKS", "GAMMA");
    }

    public long Position => _bits.Position;

    /// <summary>
    /// Goes to a page by way of those before it. The first of them may copy from pages that are not known, but chains
    /// of copies are short, so the last ones are whole.
    /// </summary>
    public void Seek(BvStart start)
    {
        for (int back = start.Bits.Length - 1; back > 0; back--)
        {
            _bits.Seek(start.Bits[^(back + 1)]);
            Decode(start.Page - back, long.MaxValue);
        }
        _bits.Seek(start.Bits[^1]);
    }

    public List<int> Targets(int page, long linksLeft) =>
        Decode(page, linksLeft) ?? throw new InvalidDataException("a chain of copies is longer than maxrefcount");

    private static long Signed(long natural) => (natural >> 1) ^ -(natural & 1);

    private static int Within(long value, long highest, string what) =>
        value >= 0 && value <= highest
            ? (int)value
            : throw new InvalidDataException($"found {value} for {what}, expected 0 to {highest}");

    /// <summary>Null if the page copies from one that is not known.</summary>
    private List<int>? Decode(int page, long linksLeft)
    {
        _known[page % _known.Length] = false;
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
            if (!_known[(page - back) % _known.Length])
                return null;
            Copy(_window[(page - back) % _window.Length], targets);
        }

        long next = page;
        for (
            long interval = 0, count = targets.Count < degree && _shortestInterval > 0 ? _interval() : 0;
            interval < count;
            interval++
        )
        {
            next += interval == 0 ? Signed(_interval()) : _interval() + 1;
            for (
                int length = Within(_interval() + _shortestInterval, degree - targets.Count, "an interval's length");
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
        _known[page % _known.Length] = true;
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
}

namespace PageRankMpi.Distribution;

/// <summary>Which pages each rank owns: a block of consecutive numbers, which may be empty.</summary>
internal sealed class Partition
{
    private readonly long[] _starts;

    /// <param name="counts">The rows of each rank.</param>
    public Partition(IEnumerable<int> counts)
    {
        Counts = [.. counts];
        _starts = new long[Counts.Length + 1];
        for (int rank = 0; rank < Counts.Length; rank++)
            _starts[rank + 1] = _starts[rank] + Counts[rank];
    }

    public int[] Counts { get; }

    public int Parts => Counts.Length;

    public long Pages => _starts[^1];

    public static Partition EqualRows(long pages, int parts) =>
        new(
            Enumerable.Range(0, parts).Select(part => checked((int)(pages * (part + 1) / parts - pages * part / parts)))
        );

    /// <summary>The blocks of ranks that hold <paramref name="rows"/> rows each. Every rank calls it.</summary>
    public static Partition FromCounts(ICommunicator world, int rows) => new(world.Concatenate<int>([rows]));

    /// <summary>The page in a rank's row 0.</summary>
    public PageId First(int rank) => new(_starts[rank]);

    public int Owner(PageId page) => Ranges.Owner<long>(_starts, page.Number);

    /// <summary>How many rows of one of these blocks fall in each block of another partition.</summary>
    public long[] Overlaps(int part, Partition other)
    {
        long[] counts = new long[other.Parts];
        for (int peer = 0; peer < counts.Length; peer++)
        {
            long start = Math.Max(_starts[part], other._starts[peer]);
            long end = Math.Min(_starts[part + 1], other._starts[peer + 1]);
            counts[peer] = Math.Max(0, end - start);
        }

        return counts;
    }

    /// <summary>The same blocks in 32 bits, for an array that has an entry for every page.</summary>
    public Ranges AsRanges() => new(Array.ConvertAll(_starts, start => checked((int)start)));

    public bool SameAs(Partition other) => _starts.AsSpan().SequenceEqual(other._starts);
}

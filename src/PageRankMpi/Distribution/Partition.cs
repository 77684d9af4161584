namespace PageRankMpi.Distribution;

/// <summary>Which pages each rank owns: a block of consecutive numbers, which may be empty.</summary>
internal sealed class Partition
{
    /// <summary>What 32 bits can number, less some room for padding.</summary>
    public const int MostRows = 2_147_000_000;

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

    /// <summary>The first page. It is 0, except where a small graph is to get the numbers of a huge one.</summary>
    public PageId Origin { get; init; }

    /// <summary>Whether page numbers do not fit 32 bits.</summary>
    public bool IsWide => Origin.Number + Pages > MostRows;

    public int Parts => Counts.Length;

    public long Pages => _starts[^1];

    public static Partition EqualRows(long pages, int parts) =>
        FromStarts([.. Enumerable.Range(0, parts + 1).Select(part => pages * part / parts)]);

    /// <param name="starts">Where each block starts, from 0, and then the number of pages.</param>
    public static Partition FromStarts(long[] starts)
    {
        long[] counts = [.. starts.Skip(1).Zip(starts, (end, start) => end - start)];
        return counts.Max() <= MostRows
            ? new Partition(counts.Select(count => (int)count))
            : throw new InputException(
                $"found {counts.Max():N0} pages for one process, expected at most {MostRows:N0}; start more processes"
            );
    }

    /// <summary>The same blocks, numbered from another page.</summary>
    public Partition From(PageId origin) => new(Counts) { Origin = origin };

    /// <summary>Refuses a graph whose page numbers are too wide for some way of working on it.</summary>
    public void RequireNarrow(string work)
    {
        if (IsWide)
            throw new InputException($"found pages numbered beyond {MostRows:N0}, which is the limit of {work}");
    }

    /// <summary>The blocks of ranks that hold <paramref name="rows"/> rows each. Every rank calls it.</summary>
    public static Partition FromCounts(ICommunicator world, int rows) => new(world.Concatenate<int>([rows]));

    /// <summary>The page in a rank's row 0.</summary>
    public PageId First(int rank) => new(Origin.Number + _starts[rank]);

    public int Owner(PageId page) => Ranges.Owner<long>(_starts, page - Origin);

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
    public Ranges AsRanges()
    {
        RequireNarrow("any exchange or partitioner that has an entry for every page");
        return new Ranges(Array.ConvertAll(_starts, start => (int)start));
    }

    public bool SameAs(Partition other) => _starts.AsSpan().SequenceEqual(other._starts);
}

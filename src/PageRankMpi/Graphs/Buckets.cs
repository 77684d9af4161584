using System.Runtime.CompilerServices;
using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// Divides the pages into runs so short that the links to one are sorted within the cache, and that 16 bits tell its
/// pages apart. No bucket straddles two ranks. They are sorted in a few rounds, each with a share of every rank's.
/// </summary>
internal sealed class Buckets
{
    private const int RowBits = 16;
    private const long LinksPerBucket = 1 << 16;
    private const long UsualMost = 2048;
    private const long LinksPerRound = 1 << 21;
    private const int MostRounds = 8;

    private readonly int _shift;
    private readonly int[] _firstInBin;
    private readonly int[] _starts;
    private readonly int[] _firstOfRank;

    /// <param name="links">Those of all ranks.</param>
    public Buckets(Partition partition, long links)
    {
        long wanted = Math.Clamp(links / LinksPerBucket, 1, UsualMost);
        _shift = Math.Min(RowBits, (int)long.Log2(partition.Pages / wanted) + 1);
        Rounds = (int)Math.Clamp(links / partition.Parts / LinksPerRound, 1, MostRounds);

        int[] rankStarts = partition.AsRanges().Starts;
        int[] binStarts = [.. Enumerable.Range(0, (int)(partition.Pages >> _shift) + 1).Select(bin => bin << _shift)];
        _starts = [.. binStarts.Union(rankStarts).Order()];
        _firstInBin = Array.ConvertAll(binStarts, start => Array.BinarySearch(_starts, start));
        _firstOfRank = Array.ConvertAll(rankStarts, start => Array.BinarySearch(_starts, start));
    }

    public int Count => _starts.Length - 1;

    public int Rounds { get; }

    public int FirstPage(int bucket) => _starts[bucket];

    /// <summary>The first bucket that a rank sorts in a round. The next round's first is its end.</summary>
    public int First(int rank, int round) =>
        _firstOfRank[rank] + (_firstOfRank[rank + 1] - _firstOfRank[rank]) * round / Rounds;

    public IEnumerable<int> In(int rank, int round) =>
        Enumerable.Range(First(rank, round), First(rank, round + 1) - First(rank, round));

    /// <summary>The round of each bucket.</summary>
    public int[] RoundsOfAll() =>
        [
            .. from rank in Enumerable.Range(0, _firstOfRank.Length - 1)
            from round in Enumerable.Range(0, Rounds)
            from bucket in In(rank, round)
            select round,
        ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(int page)
    {
        int bucket = _firstInBin[page >> _shift];
        while (page >= _starts[bucket + 1])
            bucket++;
        return bucket;
    }
}

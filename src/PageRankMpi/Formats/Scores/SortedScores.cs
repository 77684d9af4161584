namespace PageRankMpi.Formats.Scores;

/// <summary>
/// All of one rank's scores, best first, in 12 bytes a page. Equal scores stay in page order. Scores crowd near the
/// lowest, so their leading bits would make a few huge buckets. A fine histogram is therefore cut into buckets of equal
/// load; one pass scatters the scores to those, and each is then sorted in cache.
/// </summary>
internal sealed class SortedScores : IDisposable
{
    private const int BinBits = 16;
    private const int BucketKeys = 4096;

    /// <summary>With more, the scatter's open cache lines would no longer stay in cache.</summary>
    private const int MostBuckets = 1024;

    private readonly Vector _scores;
    private readonly Team _team;
    private ulong _lowest;
    private int _shift;

    public SortedScores(Vector scores, Team team)
    {
        _scores = scores;
        _team = team;
        Keys = new NativeArray<ulong>(scores.Length);
        Rows = new NativeArray<int>(scores.Length);
        if (scores.Length == 0)
            return;

        int bins = ChooseBins();
        int[][] counts = new int[team.Size][];
        team.Run(thread => counts[thread] = Histogram(thread, bins));
        ushort[] bucketOfBin = Buckets(counts);
        int[][] places = Places(counts, bucketOfBin);
        int[] starts = [.. places[0], (int)scores.Length];
        team.Run(thread => Scatter(thread, bucketOfBin, places[thread]));
        SortBuckets(starts);
    }

    /// <summary>The <see cref="BestFirst.Key"/> of each score, rising.</summary>
    public NativeArray<ulong> Keys { get; }

    /// <summary>The row that each key belongs to.</summary>
    public NativeArray<int> Rows { get; }

    public void Dispose()
    {
        Keys.Dispose();
        Rows.Dispose();
    }

    /// <summary>Lays the bins over the range of the keys, and returns their number.</summary>
    private int ChooseBins()
    {
        ulong lowest = ulong.MaxValue;
        ulong highest = 0;
        foreach (double score in _scores.Span)
        {
            lowest = Math.Min(lowest, BestFirst.Key(score));
            highest = Math.Max(highest, BestFirst.Key(score));
        }

        int bits = Math.Clamp((int)long.Log2(_scores.Length), 1, BinBits);
        _lowest = lowest;
        _shift = Math.Max(0, (int)ulong.Log2(highest - lowest) + 1 - bits);
        return (int)((highest - lowest) >> _shift) + 1;
    }

    private int[] Histogram(int thread, int bins)
    {
        (long start, long end) = _team.Share(_scores.Length, thread);
        int[] counts = new int[bins];
        ulong lowest = _lowest;
        int shift = _shift;
        foreach (double score in _scores.Slice(start, end - start))
            counts[(BestFirst.Key(score) - lowest) >> shift]++;
        return counts;
    }

    /// <summary>A bin that is over the load by itself, as one of many ties is, gets a bucket of its own.</summary>
    private ushort[] Buckets(int[][] counts)
    {
        long load = Math.Max(BucketKeys, _scores.Length / MostBuckets);
        ushort[] bucketOfBin = new ushort[counts[0].Length];
        ushort bucket = 0;
        long held = 0;
        for (int bin = 0; bin < bucketOfBin.Length; bin++)
        {
            long count = 0;
            foreach (int[] own in counts)
                count += own[bin];
            if (held > 0 && held + count > load)
            {
                bucket++;
                held = 0;
            }

            held += count;
            bucketOfBin[bin] = bucket;
        }

        return bucketOfBin;
    }

    /// <summary>Where each thread's first key of each bucket goes.</summary>
    private static int[][] Places(int[][] counts, ushort[] bucketOfBin)
    {
        int[][] places = Array.ConvertAll(counts, _ => new int[bucketOfBin[^1] + 1]);
        for (int thread = 0; thread < counts.Length; thread++)
        {
            for (int bin = 0; bin < bucketOfBin.Length; bin++)
                places[thread][bucketOfBin[bin]] += counts[thread][bin];
        }

        for (int bucket = 0, place = 0; bucket <= bucketOfBin[^1]; bucket++)
        {
            foreach (int[] own in places)
            {
                place += own[bucket];
                own[bucket] = place - own[bucket];
            }
        }

        return places;
    }

    private void Scatter(int thread, ushort[] bucketOfBin, int[] places)
    {
        (long start, long end) = _team.Share(_scores.Length, thread);
        ReadOnlySpan<double> scores = _scores.Slice(0, end);
        Span<ulong> keys = Keys.Span;
        Span<int> rows = Rows.Span;
        ulong lowest = _lowest;
        int shift = _shift;
        for (int row = (int)start; row < scores.Length; row++)
        {
            ulong key = BestFirst.Key(scores[row]);
            int place = places[bucketOfBin[(key - lowest) >> shift]]++;
            keys[place] = key;
            rows[place] = row;
        }
    }

    private void SortBuckets(int[] starts)
    {
        int taken = 0;
        _team.Run(_ =>
        {
            using var keyScratch = new NativeArray<ulong>(0);
            using var rowScratch = new NativeArray<int>(0);
            for (int next; (next = Interlocked.Increment(ref taken)) < starts.Length; )
            {
                Range bucket = starts[next - 1]..starts[next];
                keyScratch.Resize(starts[next] - starts[next - 1]);
                rowScratch.Resize(keyScratch.Length);
                RadixSort.Sort(Keys.Span[bucket], Rows.Span[bucket], keyScratch.Span, rowScratch.Span);
            }
        });
    }
}

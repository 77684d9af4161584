using System.Runtime.Intrinsics;

namespace PageRankMpi.Ranking.Local;

/// <summary>
/// A residual, with a summary of each block of 16 pages: its sums, and a level that says how much a push there would
/// gain for its cost. Whoever changes an entry marks its block as stale, which is one store and no branch. So a sweep
/// looks at one byte for each block that it can skip, and the norm costs only the blocks that have changed.
/// </summary>
internal sealed unsafe class ResidualBlocks : IDisposable
{
    public const int Shift = 4;
    public const int Size = 1 << Shift;
    public const byte Stale = byte.MaxValue;

    /// <summary>What a push costs beside its links, in links.</summary>
    public const int PushCost = 4;

    /// <summary>Level 0 is for blocks that were never touched.</summary>
    private const byte Lowest = 1;
    private const int MantissaBits = 23;

    private readonly NativeArray<(double Norm, double Sum)> _sums = new(0);
    private CompensatedSum _norm;
    private CompensatedSum _sum;

    /// <summary>An entry for each page, and zeros to the end of the last block.</summary>
    public Vector Values { get; } = new(0);

    /// <summary>For each block, the binary exponent of its best gain for the cost, as a float has it.</summary>
    public NativeArray<byte> Levels { get; } = new(0);

    /// <summary>‖r‖₁, as last measured.</summary>
    public double Norm => Math.Max(0, _norm.Value);

    /// <summary>Σr, as last measured.</summary>
    public double Sum => _sum.Value;

    public static byte LevelOf(double gain) =>
        (byte)Math.Clamp(BitConverter.SingleToInt32Bits((float)gain) >> MantissaBits, Lowest, Stale - 1);

    public void Cover(int pages)
    {
        long blocks = ((long)pages + Size - 1) >> Shift;
        Values.Resize(blocks << Shift);
        Levels.Resize(blocks);
        _sums.Resize(blocks);
    }

    public void MarkStale(int page) => Levels[page >> Shift] = Stale;

    /// <summary>The first block from a given one on that has at least some level, or -1.</summary>
    public int Next(int block, byte level = Lowest)
    {
        if (block < Levels.Length && Levels.Pointer[block] >= level)
            return block;
        int skipped = Levels.Span[block..].IndexOfAnyInRange(level, Stale);
        return skipped < 0 ? -1 : block + skipped;
    }

    /// <summary>Summarises the stale blocks afresh, and returns the best gain for the cost among them.</summary>
    /// <param name="degrees">Each page's links out. The slack of a native array covers the last block.</param>
    public double Measure(NativeArray<int> degrees)
    {
        float best = 0;
        for (int block = Next(0, Stale); block >= 0; block = Next(block + 1, Stale))
        {
            double* values = Values.Pointer + ((long)block << Shift);
            int* links = degrees.Pointer + ((long)block << Shift);
            Vector128<double> norms = default;
            Vector128<double> sums = default;
            Vector128<float> gains = default;
            for (int page = 0; page < Size; page += 4)
            {
                var low = Vector128.Load(values + page);
                var high = Vector128.Load(values + page + 2);
                sums += low + high;
                norms += Vector128.Abs(low) + Vector128.Abs(high);
                var costs = Vector128.ConvertToSingle(Vector128.Load(links + page) + Vector128.Create(PushCost));
                gains = Vector128.MaxNative(gains, Vector128.Abs(Vector128.Narrow(low, high)) / costs);
            }

            gains = Vector128.MaxNative(gains, Vector128.Shuffle(gains, Vector128.Create(2, 3, 0, 1)));
            float gain = float.MaxNative(gains[0], gains[1]);
            best = float.MaxNative(best, gain);
            Levels[block] = LevelOf(gain);
            Record(block, Vector128.Sum(norms), Vector128.Sum(sums));
        }

        _norm = _norm.Renewed();
        _sum = _sum.Renewed();
        return best;
    }

    /// <summary>Zeroes the blocks that have been touched, here and in a vector that is as long.</summary>
    public void Clear(Vector companion)
    {
        for (int block = Next(0); block >= 0; block = Next(block + 1))
        {
            Values.Slice((long)block << Shift, Size).Clear();
            companion.Slice((long)block << Shift, Size).Clear();
            Levels[block] = 0;
            _sums[block] = default;
        }

        _norm = default;
        _sum = default;
    }

    public void Dispose()
    {
        Values.Dispose();
        Levels.Dispose();
        _sums.Dispose();
    }

    /// <summary>The old sums are taken out exactly as they went in, so that the totals gather no error.</summary>
    private void Record(int block, double norm, double sum)
    {
        ref (double Norm, double Sum) known = ref _sums[block];
        _norm.Add(-known.Norm);
        _norm.Add(norm);
        _sum.Add(-known.Sum);
        _sum.Add(sum);
        known = (norm, sum);
    }
}

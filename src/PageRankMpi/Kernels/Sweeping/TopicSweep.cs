using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PageRankMpi.Kernels.Products;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>One page's values for sixteen topics, which fill a cache line.</summary>
internal readonly struct TopicValues(Vector256<float> low, Vector256<float> high)
{
    public const int Count = 16;

    private readonly Vector256<float> _low = low;
    private readonly Vector256<float> _high = high;

    public float this[int topic] => topic < 8 ? _low[topic] : _high[topic - 8];

    public static TopicValues Of(ReadOnlySpan<float> values) =>
        new(Vector256.Create(values), Vector256.Create(values[8..]));

    [MethodImpl(AggressiveInlining)]
    public static TopicValues operator +(TopicValues a, TopicValues b) => new(a._low + b._low, a._high + b._high);

    [MethodImpl(AggressiveInlining)]
    public static TopicValues operator -(TopicValues a, TopicValues b) => new(a._low - b._low, a._high - b._high);

    [MethodImpl(AggressiveInlining)]
    public static TopicValues operator *(TopicValues a, float factor) => new(a._low * factor, a._high * factor);

    [MethodImpl(AggressiveInlining)]
    public static TopicValues operator *(TopicValues a, TopicValues b) => new(a._low * b._low, a._high * b._high);

    [MethodImpl(AggressiveInlining)]
    public TopicValues Abs() => new(Vector256.Abs(_low), Vector256.Abs(_high));

    /// <summary>Tiny values become 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public TopicValues Flushed()
    {
        Vector256<float> flush = Vector256.Create(SweepOperands.Flush);
        return new(_low + flush - flush, _high + flush - flush);
    }
}

/// <summary>
/// The sweep of <see cref="SliceSweep"/> for sixteen right sides at once. Here SIMD runs across the topics, so each
/// link is read once for all of them, and the rows of a slice go one after another.
/// </summary>
internal unsafe struct TopicSweep
{
    public const int SketchLength = 16;

    public float Alpha;

    /// <summary>The whole operand.</summary>
    public TopicValues* Z;

    /// <summary>This and the next three start at the window's first row.</summary>
    public TopicValues* Values;
    public TopicValues* Constants;
    public float* Gains;
    public float* SelfLinks;

    /// <summary>If not null, each row's change is added to one of these buckets, with a sign by its hash.</summary>
    public TopicValues* Sketch;

    /// <summary>The L1 norm of the window's change.</summary>
    public TopicValues Moved;

    /// <summary>The L1 norm of its result.</summary>
    public TopicValues Size;

    public void Run(in SliceWindow window)
    {
        Moved = Size = default;
        long at = 0;
        int row = 0;
        for (; row < Math.Min(window.LongRows, window.Rows); at += 8L * window.Groups[row++])
            Update(row, LongRow(window, at, window.Groups[row]));
        for (int length = SlicePlan.Depth; length >= 0; length--)
        {
            for (int end = Math.Min(window.Rows, row + 8 * window.Slices[length]); row < end; row++)
            {
                Update(row, LaneSum(window, at + (row & 7), length));
                at += (row & 7) == 7 ? 8 * length : 0;
            }
        }
    }

    private readonly TopicValues LongRow(in SliceWindow window, long at, int groups)
    {
        if (BitmapRow.IsAt(window.Columns + at))
            return Sum(new BitmapRow(window.Columns + at));

        TopicValues sum = default;
        for (; groups > 0; groups -= SlicePlan.Depth, at += 8 * SlicePlan.Depth)
        {
            TopicValues run = default;
            for (int lane = 0; lane < 8; lane++)
                run += LaneSum(window, at + lane, Math.Min(groups, SlicePlan.Depth));
            sum += run;
        }

        return sum;
    }

    private readonly TopicValues Sum(BitmapRow row)
    {
        TopicValues sum = default;
        foreach ((uint first, uint bits) in row.Words)
        {
            TopicValues* z = Z + first;
            TopicValues word = default;
            for (uint left = bits; left != 0; left &= left - 1)
                word += z[uint.TrailingZeroCount(left)];
            sum += word;
        }

        return sum;
    }

    /// <summary>The sum over every eighth entry.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly TopicValues LaneSum(in SliceWindow window, long first, int length)
    {
        TopicValues* z = Z;
        TopicValues sum = default;
        uint* column = (uint*)window.Columns + first;
        uint* end = column + 8 * length;
        Prefetch.Near(column + 512);
        if (window.Weights == null)
        {
            for (; column < end; column += 8)
                sum += z[*column];
            return sum;
        }

        for (double* weight = window.Weights + first; column < end; column += 8, weight += 8)
            sum += z[*column] * (float)*weight;
        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    private void Update(nint row, TopicValues sum)
    {
        TopicValues old = Values[row];
        TopicValues y = Constants[row] + (sum - old * SelfLinks[row]) * Alpha;
        Values[row] = (y * Gains[row]).Flushed();
        TopicValues change = y - old * (1 / Gains[row]);
        Moved += change.Abs();
        Size += y.Abs();
        if (Sketch != null)
            Sketch[(uint)row % SketchLength] += change * SignOf((uint)row);
    }

    [MethodImpl(AggressiveInlining)]
    private static int SignOf(uint row) => ((int)(row * row * 0x9E3779B1) >> 31) | 1;
}

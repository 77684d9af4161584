using System.Numerics;
using PageRankMpi.Graphs;

namespace PageRankMpi.Partitioning;

/// <summary>
/// Sorts each row by source after renumbering has left it in no order at all. A comparison sort would mispredict at
/// every other step, and cost more than the rest of a migration together.
/// </summary>
internal static unsafe class RowSort
{
    private const int ShortRow = 64;
    private const int DigitBits = 8;

    public static void Sort(Team team, RowBlock block) =>
        team.Run(thread =>
        {
            using var scratch = new NativeArray<int>(0);
            (long start, long end) = team.Share(block.Rows, thread);
            for (int row = (int)start; row < end; row++)
            {
                Span<int> sources = block.Row(row);
                if (sources.Length < 2)
                    continue;
                scratch.Resize(sources.Length + Vector<int>.Count);
                if (block.Weights is not null)
                    sources.Sort(block.Weights.Slice(block.Offsets[row], sources.Length));
                else if (sources.Length <= ShortRow)
                    ByCounting(sources, scratch.Pointer);
                else
                    ByDigits(sources, scratch.Slice(0, sources.Length));
            }
        });

    /// <summary>Each value's place is the number of smaller ones. Repeats fill the gaps after it.</summary>
    private static void ByCounting(Span<int> values, int* copy)
    {
        values.CopyTo(new Span<int>(copy, values.Length));
        System.Numerics.Vector.Store(new Vector<int>(int.MaxValue), copy + values.Length);
        values.Clear();
        for (int i = 0; i < values.Length; i++)
        {
            var value = new Vector<int>(copy[i]);
            Vector<int> smaller = Vector<int>.Zero;
            for (int at = 0; at < values.Length; at += Vector<int>.Count)
                smaller -= System.Numerics.Vector.LessThan(System.Numerics.Vector.Load(copy + at), value);
            values[System.Numerics.Vector.Sum(smaller)] = copy[i];
        }

        int highest = 0;
        foreach (ref int value in values)
            value = highest = Math.Max(highest, value);
    }

    /// <summary>A radix sort from the lowest digit, over only the digits in which the values differ.</summary>
    private static void ByDigits(Span<int> values, Span<int> scratch)
    {
        const int Mask = (1 << DigitBits) - 1;
        int lowest = int.MaxValue;
        int highest = 0;
        foreach (int value in values)
        {
            lowest = Math.Min(lowest, value);
            highest = Math.Max(highest, value);
        }

        Span<int> next = stackalloc int[Mask + 2];
        for (int shift = 0; (long)(highest - lowest) >> shift > 0; shift += DigitBits)
        {
            next.Clear();
            foreach (int value in values)
                next[(((value - lowest) >> shift) & Mask) + 1]++;
            for (int digit = 1; digit <= Mask; digit++)
                next[digit] += next[digit - 1];
            foreach (int value in values)
                scratch[next[((value - lowest) >> shift) & Mask]++] = value;
            scratch.CopyTo(values);
        }
    }
}

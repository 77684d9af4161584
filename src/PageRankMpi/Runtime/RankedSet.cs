using System.Numerics;
using System.Runtime.CompilerServices;

namespace PageRankMpi.Runtime;

/// <summary>
/// A set of integers below a limit, as a bitmap, that can tell each member's place in ascending order.
/// </summary>
internal sealed class RankedSet(long limit) : IDisposable
{
    private const int WordsInCache = 1 << 18;

    private readonly NativeArray<int> _before = new((limit + 63) / 64);

    public NativeArray<long> Words { get; } = new((limit + 63) / 64);

    /// <summary>Whether <see cref="Expect"/> saves more than it costs.</summary>
    public bool OutgrowsCache => Words.Length > WordsInCache;

    /// <summary>Hints that a value will soon be added or looked up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(int value, bool toLookUp)
    {
        Prefetch.Entry(Words, value >> 6);
        if (toLookUp)
            Prefetch.Entry(_before, value >> 6);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int value) => Words[value >> 6] |= 1L << value;

    /// <summary>Ends the adding, and returns the number of members.</summary>
    public int Seal()
    {
        int count = 0;
        for (long word = 0; word < Words.Length; word++)
        {
            _before[word] = count;
            count += BitOperations.PopCount((ulong)Words[word]);
        }

        return count;
    }

    /// <summary>The number of members below a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceOf(int value) =>
        _before[value >> 6] + BitOperations.PopCount((ulong)Words[value >> 6] & ((1UL << value) - 1));

    public NativeArray<int> Members()
    {
        var members = new NativeArray<int>(0);
        for (long word = 0; word < Words.Length; word++)
        {
            for (long bits = Words[word]; bits != 0; bits &= bits - 1)
                members.Add((int)(word * 64) + BitOperations.TrailingZeroCount(bits));
        }

        return members;
    }

    public void Dispose()
    {
        Words.Dispose();
        _before.Dispose();
    }
}

namespace PageRankMpi.Runtime;

/// <summary>Finds what a mistyped word most likely stands for.</summary>
internal static class NearMatch
{
    private const int ShortestPrefix = 3;

    /// <summary>A whole prefix is less likely to be meant than one slip, and more likely than two.</summary>
    private const double PrefixDistance = 1.5;

    /// <summary>The end of an error message that offers a word, or nothing if there is none.</summary>
    public static string Hint(string? meant) => meant is null ? "" : $" (did you mean {meant}?)";

    /// <summary>The nearest choice, whatever its case and leading dashes. Null if none is near.</summary>
    public static string? Among(string typed, IEnumerable<string> choices)
    {
        string word = Bare(typed);
        int slips = SlipsIn(word);
        return choices.Where(choice => DistanceTo(choice) <= slips || IsPrefix(Bare(choice))).MinBy(DistanceTo);

        bool IsPrefix(string choice) =>
            Math.Min(word.Length, choice.Length) >= ShortestPrefix
            && (choice.StartsWith(word, StringComparison.Ordinal) || word.StartsWith(choice, StringComparison.Ordinal));

        double DistanceTo(string choice) =>
            Math.Min(Distance(word, Bare(choice), slips), IsPrefix(Bare(choice)) ? PrefixDistance : double.MaxValue);
    }

    /// <summary>How many slips a word can have and still be known.</summary>
    public static int SlipsIn(string word) =>
        word.Length switch
        {
            < 3 => 0,
            < 5 => 1,
            _ => 2,
        };

    /// <summary>
    /// The fewest letters added, dropped, changed or swapped with a neighbour that make one word the other, or
    /// <paramref name="limit"/> + 1 if that is less.
    /// </summary>
    public static int Distance(ReadOnlySpan<char> one, ReadOnlySpan<char> other, int limit)
    {
        if (Math.Abs(one.Length - other.Length) > limit)
            return limit + 1;
        int shared = one.CommonPrefixLength(other);
        one = one[shared..];
        other = other[shared..];
        if (one.IsEmpty || other.IsEmpty)
            return one.Length + other.Length;
        if (limit == 0)
            return 1;

        // The first letters differ, so one slip is spent here. Limits are small, and so is this tree.
        int rest = Distance(one[1..], other[1..], limit - 1);
        rest = Math.Min(rest, Distance(one[1..], other, limit - 1));
        rest = Math.Min(rest, Distance(one, other[1..], limit - 1));
        if (one.Length > 1 && other.Length > 1 && one[0] == other[1] && one[1] == other[0])
            rest = Math.Min(rest, Distance(one[2..], other[2..], limit - 1));
        return 1 + rest;
    }

    private static string Bare(string word) => word.TrimStart('-').ToLowerInvariant();
}

using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace PageRankMpi.Web;

/// <summary>What counts as a word, in a page and in a query.</summary>
internal static partial class Words
{
    /// <summary>A space of no width, which parts words for the index and cannot be seen.</summary>
    public const string Gap = "\u200B";

    /// <summary>
    /// Thai, Lao, Burmese, Khmer, Japanese, Chinese and Korean, which set no spaces around each word.
    /// </summary>
    private const string Unspaced =
        @"(?:[\u0E00-\u0EFF\u1000-\u109F\u1780-\u17FF\u3005\u3041-\u30FA\u30FC-\u30FF\u3400-\u9FFF\uAC00-\uD7A3"
        + @"\uF900-\uFAFF\uFF66-\uFF9F]|[\uD840-\uD8BF][\uDC00-\uDFFF])";

    private static readonly FrozenSet<string> StopWords = (
        "a about an and are as at be by can could did do does for from how i in into is it its me my of on or our s "
        + "should that the their there these this to was we were what when where which who why will with would you your"
    )
        .Split(' ')
        .ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a text is only such English words as hold a sentence together.</summary>
    public static bool AreStopWords(string text) => Of(text).All(StopWords.Contains);

    /// <summary>The text with each character of an unspaced script made a word, so that any run is a phrase.</summary>
    public static string Spaced(string text) => UnspacedCharacter().Replace(text, $"{Gap}$0{Gap}");

    public static bool IsUnspaced(string text) => UnspacedCharacter().IsMatch(text);

    /// <summary>Cuts a query at its blanks, and where an unspaced script begins or ends.</summary>
    public static IEnumerable<string> Chunks(string query) =>
        UnspacedRunOrBlank().Split(query).Where(chunk => chunk.EnumerateRunes().Any(System.Text.Rune.IsLetterOrDigit));

    public static IEnumerable<string> Of(string text) => Word().Matches(Spaced(text)).Select(word => word.Value);

    /// <summary>The different words of a text that a misspelled one might stand for, in lower case.</summary>
    public static HashSet<string> Spellings(string spacedText)
    {
        string lower = spacedText.ToLowerInvariant();
        HashSet<string> words = [];
        var bySpan = words.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (ValueMatch word in Word().EnumerateMatches(lower))
        {
            if (word.Length is >= 3 and <= 40 && char.IsLetter(lower[word.Index]))
                bySpan.Add(lower.AsSpan(word.Index, word.Length));
        }

        return words;
    }

    [GeneratedRegex(@"[\p{L}\p{N}\p{M}\p{Cs}]+")]
    private static partial Regex Word();

    [GeneratedRegex(Unspaced)]
    private static partial Regex UnspacedCharacter();

    [GeneratedRegex($@"({Unspaced}+)|[\s\p{{Cc}}]+")]
    private static partial Regex UnspacedRunOrBlank();
}

namespace PageRankMpi.Web;

/// <summary>Finds the word of a site that a misspelled one most likely stands for.</summary>
internal static class Spelling
{
    private const int ShortestCorrected = 4;
    private const int ShortestWithTwoSlips = 8;

    /// <summary>The nearest word, and of several the one on the most pages. Null if none is near.</summary>
    public static string? Suggest(Store store, string word)
    {
        if (word.Length < ShortestCorrected || !word.All(char.IsLetter))
            return null;
        string typed = word.ToLowerInvariant();
        int slips = word.Length < ShortestWithTwoSlips ? 1 : 2;
        return store
            .Texts("SELECT word FROM words WHERE abs(length(word) - $1) <= $2 ORDER BY pages DESC", word.Length, slips)
            .Select(known => (Word: known, Distance: NearMatch.Distance(typed, known, slips)))
            .Where(known => known.Distance <= slips)
            .OrderBy(known => known.Distance)
            .Select(known => known.Word)
            .FirstOrDefault();
    }
}

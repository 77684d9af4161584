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
            .Select(known => (Word: known, Distance: Distance(typed, known)))
            .Where(known => known.Distance <= slips)
            .OrderBy(known => known.Distance)
            .Select(known => known.Word)
            .FirstOrDefault();
    }

    /// <summary>
    /// The fewest letters added, dropped, changed or swapped with a neighbour that make one word the other.
    /// </summary>
    public static int Distance(string one, string other)
    {
        int[,] between = new int[one.Length + 1, other.Length + 1];
        for (int i = 0; i <= one.Length; i++)
        {
            for (int j = 0; j <= other.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    between[i, j] = i + j;
                    continue;
                }

                int changed = between[i - 1, j - 1] + (one[i - 1] == other[j - 1] ? 0 : 1);
                int addedOrDropped = Math.Min(between[i - 1, j], between[i, j - 1]) + 1;
                between[i, j] = Math.Min(changed, addedOrDropped);
                if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1])
                    between[i, j] = Math.Min(between[i, j], between[i - 2, j - 2] + 1);
            }
        }

        return between[one.Length, other.Length];
    }
}

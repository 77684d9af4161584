namespace PageRankMpi.Web;

/// <summary>The parts of a page that are searched. They are the columns of the index.</summary>
internal enum Field
{
    Title,
    Headings,
    Body,
    Anchors,
    Address,
    Navigation,
}

/// <summary>A place where a word stands.</summary>
/// <param name="Offset">How many words come before it in its field.</param>
internal readonly record struct Occurrence(long Page, Field Field, int Offset);

/// <summary>A page that can be found.</summary>
/// <param name="TitleWords">The words of its title that tell it from other pages.</param>
/// <param name="LinkShare">The part of its body that is the text of links.</param>
/// <param name="Score">Its PageRank, times the number of pages.</param>
/// <param name="ContentScore">The same by the links in content alone.</param>
internal sealed record Document(
    long Id,
    int TitleWords,
    int BodyWords,
    double LinkShare,
    double Score,
    double ContentScore
);

/// <summary>
/// Reads the index that <see cref="Indexer"/> built. SQLite says where each word stands, and the scoring is ours.
/// </summary>
internal sealed class SearchIndex
{
    private readonly Store _store;
    private readonly Dictionary<string, HashSet<Occurrence>> _occurrencesOfStem = [];

    public SearchIndex(Store store)
    {
        _store = store;

        // A text put in the scratch table is cut into words just as the pages were.
        store.Run("CREATE VIRTUAL TABLE IF NOT EXISTS temp.occurrences USING fts5vocab(main, search, instance)");
        store.Run($"CREATE VIRTUAL TABLE IF NOT EXISTS temp.scratch USING fts5(text, {Schema.Tokenizer})");
        store.Run("CREATE VIRTUAL TABLE IF NOT EXISTS temp.stems USING fts5vocab(temp, scratch, instance)");
        Documents = store
            .Rows(
                "SELECT id, title_words, body_words, link_share, score, "
                    + "content_score FROM documents JOIN pages USING (id)"
            )
            .Select(row => new Document(
                row.GetInt64(0),
                row.GetInt32(1),
                row.GetInt32(2),
                row.GetDouble(3),
                row.GetDouble(4),
                row.GetDouble(5)
            ))
            .ToDictionary(document => document.Id);
    }

    public Dictionary<long, Document> Documents { get; }

    /// <summary>Where the words of a text stand one after the other.</summary>
    public Term Find(string text)
    {
        PutInScratch(text);
        List<string> stems = _store.Texts("SELECT term FROM stems ORDER BY offset");
        IEnumerable<Occurrence> starts = stems.Count == 0 ? [] : OccurrencesOf(stems[0]);
        foreach ((int distance, string stem) in stems.Index().Skip(1))
        {
            HashSet<Occurrence> later = OccurrencesOf(stem);
            starts = [.. starts.Where(start => later.Contains(start with { Offset = start.Offset + distance }))];
        }

        return new Term([text], stems.Count, [.. starts]);
    }

    /// <summary>A few words of a page around some terms, which are put in square brackets.</summary>
    public string Snippet(long page, IEnumerable<Term> terms)
    {
        const int words = 18;
        string body = _store.Texts("SELECT body FROM texts WHERE id = $1", page).FirstOrDefault("");
        PutInScratch(body);

        // In quotes, nothing is syntax.
        IEnumerable<string> phrases = terms
            .SelectMany(term => term.Spellings)
            .Select(text => $"\"{Words.Spaced(text).Replace('"', ' ')}\"");
        string? found = _store
            .Texts(
                "SELECT snippet(scratch, 0, '[', ']', '...', $1) FROM scratch WHERE scratch MATCH $2",
                Words.IsUnspaced(body) ? 2 * words : words,
                string.Join(" OR ", phrases)
            )
            .FirstOrDefault();
        return found?.Replace(Words.Gap, "", StringComparison.Ordinal) ?? Opening(body);
    }

    private static string Opening(string body)
    {
        const int letters = 120;
        string opening = string.Concat(body.EnumerateRunes().Take(letters));
        return opening.Length < body.Length ? opening + "..." : opening;
    }

    private void PutInScratch(string text) =>
        _store.Run("DELETE FROM scratch; INSERT INTO scratch VALUES ($1)", Words.Spaced(text));

    private HashSet<Occurrence> OccurrencesOf(string stem)
    {
        if (_occurrencesOfStem.TryGetValue(stem, out HashSet<Occurrence>? known))
            return known;
        return _occurrencesOfStem[stem] = [
            .. _store
                .Rows("SELECT doc, col, offset FROM occurrences WHERE term = $1", stem)
                .Select(row => new Occurrence(
                    row.GetInt64(0),
                    Enum.Parse<Field>(row.GetString(1), true),
                    row.GetInt32(2)
                )),
        ];
    }
}

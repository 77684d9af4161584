namespace PageRankMpi.Web;

/// <summary>A word or phrase of a query, and where it stands in the pages.</summary>
/// <param name="Length">The words that it has in the index.</param>
internal sealed record Term(string[] Spellings, int Length, HashSet<Occurrence> Occurrences)
{
    public HashSet<long> Pages { get; } = [.. Occurrences.Select(occurrence => occurrence.Page)];
}

/// <summary>Turns what a user typed into the terms to look for. Nothing in it is syntax.</summary>
internal sealed class Query
{
    private const int MostChunks = 64;

    private readonly Store _store;
    private readonly SearchIndex _index;

    public Query(Store store, SearchIndex index, string text)
    {
        _store = store;
        _index = index;
        string[] chunks = [.. Words.Chunks(text).Take(MostChunks)];
        bool keepsStopWords = chunks.All(Words.AreStopWords);
        for (int i = 0; i < chunks.Length; i++)
        {
            if (i + 1 < chunks.Length && Compound(chunks[i], chunks[i + 1]) is { } compound)
            {
                Terms.Add(compound);
                i++;
            }
            else if (keepsStopWords || !Words.AreStopWords(chunks[i]))
            {
                Add(chunks[i]);
            }
        }
    }

    public List<Term> Terms { get; } = [];

    /// <summary>The words that no page holds, each with the word that was looked for in its place.</summary>
    public List<(string Typed, string Used)> Corrections { get; } = [];

    /// <summary>
    /// Two words as one term, if the site more often writes them as one, like "back up" and "backup".
    /// </summary>
    private Term? Compound(string first, string second)
    {
        bool canJoin = (first + second).All(char.IsLetter) && !Words.IsUnspaced(first + second);
        if (!canJoin || Words.AreStopWords(first) || Words.AreStopWords(second))
            return null;
        Term joined = _index.Find(first + second);
        if (joined.Pages.Count == 0)
            return null;
        Term apart = _index.Find($"{first} {second}");
        return joined.Pages.Count > apart.Pages.Count
            ? new Term([.. joined.Spellings, .. apart.Spellings], 1, [.. joined.Occurrences, .. apart.Occurrences])
            : null;
    }

    /// <summary>Adds a chunk as it stands if some page holds it, and else its parts or its nearest spelling.</summary>
    private void Add(string chunk)
    {
        Term whole = _index.Find(chunk);
        string[] words = [.. Words.Of(chunk)];
        if (whole.Pages.Count > 0)
        {
            Terms.Add(whole);
        }
        else if (Words.IsUnspaced(chunk))
        {
            // Where its words end is not known, but most have two characters.
            List<Term> pairs = [.. words.Zip(words.Skip(1), string.Concat).Take(MostChunks).Select(_index.Find)];
            Terms.AddRange(pairs.Where(pair => pair.Pages.Count > 0).DefaultIfEmpty(whole));
        }
        else if (words.Length > 1)
        {
            foreach (string word in words.Take(MostChunks))
                Add(word);
        }
        else if (words is [string word] && Spelling.Suggest(_store, word) is { } suggestion)
        {
            Corrections.Add((word, suggestion));
            Terms.Add(_index.Find(suggestion));
        }
        else
        {
            Terms.Add(whole);
        }
    }
}

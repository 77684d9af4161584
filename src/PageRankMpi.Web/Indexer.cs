using System.Runtime.InteropServices;

namespace PageRankMpi.Web;

/// <summary>Builds the search index of a store from its pages.</summary>
internal sealed class Indexer
{
    private const int AnchorsPerPage = 200;

    private readonly Store _store;
    private readonly Site _site;
    private readonly ILookup<int, string> _anchorsTo;
    private readonly Dictionary<int, int> _linkTextOf;
    private readonly HashSet<string> _wordsOfMostTitles;
    private readonly Dictionary<string, int> _pagesWithWord = [];

    private Indexer(Store store, Site site)
    {
        _store = store;
        _site = site;
        List<SiteLink> inContent = site.Links().FindAll(link => !link.IsNavigation && link.Anchor.Length > 0);
        _anchorsTo = inContent.ToLookup(link => link.Target, link => link.Anchor);
        _linkTextOf = inContent
            .AggregateBy(link => link.Source, 0, (sum, link) => sum + link.Anchor.Length)
            .ToDictionary();

        List<string> titles = store.Texts("SELECT title FROM texts");
        _wordsOfMostTitles =
        [
            .. titles
                .SelectMany(title => Words.Of(title).Distinct())
                .CountBy(word => word)
                .Where(word => word.Value > Math.Max(2, titles.Count / 2))
                .Select(word => word.Key),
        ];
    }

    /// <summary>Ranks the pages and builds the index, unless that has been done since the last change.</summary>
    public static void Update(Store store, Site? site = null)
    {
        if (store.Setting("indexed") == "yes")
            return;
        store.AllowChanges();
        site ??= new Site(store);
        Scores.Update(store, site);
        store.InTransaction(new Indexer(store, site).Build);
    }

    /// <summary>The words of an address's path, without its extension.</summary>
    private static string WordsOfAddress(string url)
    {
        string path = (url.StartsWith('/') ? url : Urls.PathAndQuery(url)).Split('?')[0];
        return Uri.UnescapeDataString(Path.ChangeExtension(path, null));
    }

    private void Build()
    {
        _store.Run("INSERT INTO search (search) VALUES ('delete-all'); DELETE FROM documents; DELETE FROM words");
        double[] scores = Scores.PageRankOf(_site, navigation: 0);
        foreach ((int number, SitePage page) in _site.Pages.Index().OrderBy(entry => entry.Item.Id))
        {
            if (page.State != PageState.Broken && !page.NoIndex)
                Add(number, page, scores[number] * scores.Length);
        }

        foreach ((string word, int pages) in _pagesWithWord)
            _store.Run("INSERT INTO words VALUES ($1, $2)", word, pages);
        _store.Set("indexed", "yes");
    }

    private void Add(int number, SitePage page, double contentScore)
    {
        PageText text = _store
            .Rows("SELECT title, headings, body, navigation FROM texts WHERE id = $1", page.Id)
            .Select(row => new PageText(row.GetString(0), row.GetString(1), row.GetString(2), row.GetString(3)))
            .FirstOrDefault(new PageText("", "", "", ""));
        string title = Words.Spaced(text.Title);
        string body = Words.Spaced(text.Body);
        _store.Run(
            "INSERT INTO search (rowid, title, headings, body, anchors, address, navigation) "
                + "VALUES ($1, $2, $3, $4, $5, $6, $7)",
            page.Id,
            title,
            Words.Spaced(text.Headings),
            body,
            Words.Spaced(string.Join(" | ", _anchorsTo[number].Take(AnchorsPerPage))),
            Words.Spaced(WordsOfAddress(page.Url)),
            Words.Spaced(text.Navigation)
        );

        int bodyWords = 1 + body.AsSpan().Count(' ') + body.AsSpan().Count(Words.Gap) / 2;
        double linkShare = Math.Min(1, _linkTextOf.GetValueOrDefault(number) / (text.Body.Length + 1.0));
        _store.Run(
            "INSERT INTO documents VALUES ($1, $2, $3, $4, $5)",
            page.Id,
            Words.Of(text.Title).Count(TellsTitlesApart),
            bodyWords,
            linkShare,
            contentScore
        );
        foreach (string word in Words.Spellings($"{title} {body}"))
            CollectionsMarshal.GetValueRefOrAddDefault(_pagesWithWord, word, out _)++;
    }

    /// <summary>False for a section's number, and for the site's name at the end of every title.</summary>
    private bool TellsTitlesApart(string word) =>
        !word.All(char.IsAsciiDigit) && !_wordsOfMostTitles.Contains(word) && !Words.AreStopWords(word);
}

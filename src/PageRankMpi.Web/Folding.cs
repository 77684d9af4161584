using System.Text.RegularExpressions;

namespace PageRankMpi.Web;

/// <summary>Decides which addresses are one page, and which of them gives the page its name.</summary>
internal sealed partial class Folding
{
    private const int LongestChain = 20;

    /// <summary>Shorter pages, such as empty ones and placeholders, can be equal without being the same page.</summary>
    private const int SmallestCopy = 512;

    private readonly Store _store;
    private readonly Dictionary<long, SitePage> _tried;
    private readonly Dictionary<long, SitePage> _originalOfCopy = [];

    public Folding(Store store, Dictionary<long, SitePage> tried)
    {
        _store = store;
        _tried = tried;
        List<SitePage> pages =
        [
            .. tried
                .Values.Where(page => page.State == PageState.Html && Declared(page) == page)
                .OrderBy(page => page.Id != Site.StartId)
                .ThenBy(page => page.Url.Length)
                .ThenBy(page => page.Url, StringComparer.Ordinal),
        ];
        foreach (var equal in pages.Where(page => page.Bytes >= SmallestCopy).GroupBy(page => page.Digest))
            FoldIntoFirst(equal);

        // Pages that a program makes may differ in their markup from one request to the next.
        foreach (var spellings in pages.GroupBy(page => Plain(page.Url)).Where(group => group.Count() > 1))
        {
            foreach (var alike in spellings.Select(Original).Distinct().GroupBy(Substance).ToList())
                FoldIntoFirst(alike);
        }
    }

    /// <summary>The page that an address counts as.</summary>
    public SitePage PageOf(SitePage address) => Original(Declared(address));

    /// <summary>Whether an address has the content of another, whose links therefore stand for its own.</summary>
    public bool IsCopy(long id) => _originalOfCopy.ContainsKey(id);

    /// <summary>An address and those that it redirects to. A loop ends at the first address that comes again.</summary>
    public List<SitePage> Redirects(SitePage address)
    {
        List<SitePage> chain = [address];
        while (chain[^1].State == PageState.Redirect && _tried.TryGetValue(chain[^1].Alias, out SitePage? next))
        {
            bool isLoop = chain.Contains(next) || chain.Count > LongestChain;
            chain.Add(next);
            if (isLoop)
                break;
        }

        return chain;
    }

    /// <summary>
    /// An address without what servers commonly ignore: the scheme, www, an index file, a final slash.
    /// </summary>
    private static string Plain(string url) => Ignorable().Replace(url, "");

    [GeneratedRegex(@"^https?://(www\.)?|/((index|default)\.[a-z]+)?(?=\?|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Ignorable();

    private SitePage Original(SitePage page)
    {
        while (_originalOfCopy.TryGetValue(page.Id, out SitePage? original))
            page = original;
        return page;
    }

    private void FoldIntoFirst(IEnumerable<SitePage> same)
    {
        foreach (SitePage copy in same.Skip(1))
            _originalOfCopy[copy.Id] = same.First();
    }

    /// <summary>A page's text and the places that it links to.</summary>
    private (string? Text, string Targets) Substance(SitePage page)
    {
        IEnumerable<string> targets = _store
            .Texts("SELECT url FROM links JOIN pages ON id = target WHERE source = $1", page.Id)
            .Select(url => Plain(Site.Shown(url)))
            .Except([Plain(page.Url)])
            .Order(StringComparer.Ordinal);
        List<string> text = _store.Texts("SELECT title || ' ' || body FROM texts WHERE id = $1", page.Id);
        return (text.FirstOrDefault(), string.Join(' ', targets));
    }

    /// <summary>
    /// Where the site's redirects and canonical links lead. A canonical link to a page that does not answer is ignored.
    /// So is a loop, whose pages stay themselves.
    /// </summary>
    private SitePage Declared(SitePage address)
    {
        SitePage landing = AfterRedirects(address);
        SitePage at = landing;
        for (int steps = 0; steps < LongestChain; steps++)
        {
            if (at.State == PageState.Redirect || !_tried.TryGetValue(at.Alias, out SitePage? named))
                return at;
            SitePage canonical = AfterRedirects(named);
            if (canonical.State != PageState.Html || canonical == at)
                return at;
            at = canonical;
        }

        return landing;
    }

    private SitePage AfterRedirects(SitePage address)
    {
        if (address.State != PageState.Redirect)
            return address;
        SitePage end = Redirects(address)[^1];
        bool isLoop = end.State == PageState.Redirect && _tried.ContainsKey(end.Alias);
        return isLoop ? address : end;
    }
}

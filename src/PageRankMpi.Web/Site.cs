using AngleSharp.Dom;

namespace PageRankMpi.Web;

/// <summary>An address that was tried.</summary>
/// <param name="Alias">The id of what it redirects to or calls canonical, or 0.</param>
internal sealed record SitePage(long Id, string Url, PageState State, string Detail, long Alias)
{
    public int? Status { get; init; }

    public long? Digest { get; init; }

    public int Bytes { get; init; }

    public bool NoIndex { get; init; }

    public bool InSitemap { get; init; }

    /// <summary>Its PageRank when that was last stored, times the number of pages.</summary>
    public double? StoredScore { get; init; }

    /// <summary>Its PageRank before the last refresh.</summary>
    public double? EarlierScore { get; init; }
}

/// <summary>A link between two pages, by their numbers in the graph.</summary>
/// <param name="TargetId">The address that the link names, before folding.</param>
internal readonly record struct SiteLink(int Source, int Target, string Anchor, bool IsNavigation, long TargetId);

/// <summary>A crawl as a graph: the addresses that were tried, with those that are one page folded together.</summary>
internal sealed class Site
{
    /// <summary>The first address that a crawl meets is its start.</summary>
    public const long StartId = 1;

    /// <summary>On a smaller site, a link that most pages have may well be part of their text.</summary>
    private const int FewestPagesOfTemplate = 10;

    private readonly Store _store;
    private readonly Dictionary<long, int> _numberOfId = [];
    private List<SiteLink>? _links;

    public Site(Store store)
    {
        _store = store;
        Dictionary<long, SitePage> tried = ReadAddresses(store).ToDictionary(page => page.Id);
        Folding = new Folding(store, tried);
        Addresses = [.. tried.Values.OrderBy(page => page.Url, StringComparer.Ordinal)];
        Pages = Addresses.FindAll(address => Folding.PageOf(address) == address);
        foreach ((int number, SitePage page) in Pages.Index())
            _numberOfId[page.Id] = number;
        foreach (SitePage address in Addresses)
            _numberOfId[address.Id] = _numberOfId[Folding.PageOf(address).Id];

        // A folder may have no index.html to start from.
        bool isFolder = Addresses is [{ Url: ['/', ..] }, ..];
        SitePage? start = isFolder
            ? Addresses.Find(page => page.Url == "/index.html")
            : tried.GetValueOrDefault(StartId);
        Start = start is null ? null : NumberOf(start.Id);
    }

    public Folding Folding { get; }

    /// <summary>All that was tried, in order of URL.</summary>
    public List<SitePage> Addresses { get; }

    /// <summary>In order of URL, which is the order of the graph's pages.</summary>
    public List<SitePage> Pages { get; }

    /// <summary>The number of the page where the crawl began.</summary>
    public int? Start { get; }

    /// <summary>Whether there are scores from before a refresh to compare with.</summary>
    public bool WasRefreshed => Addresses.Exists(page => page.EarlierScore is not null);

    /// <summary>A folder's pages are shown by their paths.</summary>
    public static string Shown(string url) =>
        url.StartsWith(FolderFetcher.Root, StringComparison.Ordinal) ? url[(FolderFetcher.Root.Length - 1)..] : url;

    /// <summary>
    /// The name in the graph of an address, which may have been folded into another, or be relative to the start.
    /// </summary>
    public string NameOf(string url)
    {
        SitePage? tried = Find(url) ?? Find(FromStart(url));
        return tried is null ? url : Pages[NumberOf(tried.Id)].Url;

        SitePage? Find(string? name) => Addresses.Find(address => address.Url == name);
    }

    public int NumberOf(long id) => _numberOfId[id];

    /// <summary>The links between different pages. After folding, some may be repeated.</summary>
    public List<SiteLink> Links() => _links ??= WithTemplateMarked([.. ReadLinks()]);

    /// <summary>The same without holding them in memory. Only their markup says here which are navigation.</summary>
    public IEnumerable<SiteLink> ReadLinks()
    {
        // Most anchor texts recur, and one copy of each is enough.
        Dictionary<string, string> anchors = [];
        foreach (var row in _store.Rows("SELECT source, target, anchor, navigation FROM links"))
        {
            long sourceId = row.GetInt64(0);
            long targetId = row.GetInt64(1);
            if (
                !Folding.IsCopy(sourceId)
                && _numberOfId.TryGetValue(sourceId, out int source)
                && _numberOfId.TryGetValue(targetId, out int target)
                && source != target
            )
            {
                string anchor = row.GetString(2);
                anchors.TryAdd(anchor, anchor);
                yield return new SiteLink(source, target, anchors[anchor], row.GetBoolean(3), targetId);
            }
        }
    }

    /// <summary>One link for each pair of pages, which is navigation if all between them are.</summary>
    public IEnumerable<SiteLink> DistinctLinks() =>
        Links().OrderBy(link => link.IsNavigation).DistinctBy(link => (link.Source, link.Target));

    /// <summary>The distinct links that count when content weighs 1 and navigation has the given weight.</summary>
    public IEnumerable<(int Source, int Target, double Weight)> WeightedLinks(double navigation) =>
        DistinctLinks()
            .Where(link => navigation > 0 || !link.IsNavigation)
            .Select(link => (link.Source, link.Target, link.IsNavigation ? navigation : 1));

    private static IEnumerable<SitePage> ReadAddresses(Store store) =>
        store
            .Rows(
                "SELECT id, url, state, detail, ifnull(alias, 0), status, digest, ifnull(bytes, 0), noindex, listed, "
                    + "score, earlier_score FROM pages WHERE state != 0"
            )
            .Select(row => new SitePage(
                row.GetInt64(0),
                Shown(row.GetString(1)),
                (PageState)row.GetInt32(2),
                Shown(row.GetString(3)),
                row.GetInt64(4)
            )
            {
                Status = (int?)(row[5] as long?),
                Digest = row[6] as long?,
                Bytes = row.GetInt32(7),
                NoIndex = row.GetBoolean(8),
                InSitemap = row.GetBoolean(9),
                StoredScore = row[10] as double?,
                EarlierScore = row[11] as double?,
            });

    private string? FromStart(string reference) =>
        Start is int start && !Pages[start].Url.StartsWith('/')
            ? Urls.Resolve(new Url(Pages[start].Url), reference)
            : "/" + reference;

    /// <summary>
    /// A link that most pages have, in the same words, is navigation whatever their markup says. This also serves
    /// stores of version 1, which recorded nothing of where a link stood.
    /// </summary>
    private List<SiteLink> WithTemplateMarked(List<SiteLink> links)
    {
        int pages = Pages.Count(page => page.State == PageState.Html);
        if (pages < FewestPagesOfTemplate)
            return links;
        HashSet<(int Target, string Anchor)> template =
        [
            .. links
                .CountBy(link => (link.Target, link.Anchor))
                .Where(same => 2 * same.Value > pages)
                .Select(same => same.Key),
        ];
        return links.ConvertAll(link =>
            template.Contains((link.Target, link.Anchor)) ? link with { IsNavigation = true } : link
        );
    }
}

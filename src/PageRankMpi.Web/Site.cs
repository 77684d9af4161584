using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;

namespace PageRankMpi.Web;

internal sealed record SitePage(long Id, string Url, int Depth, PageState State, string Detail, long Alias);

/// <summary>
/// A crawl as a graph: the pages that were tried, with redirects and canonical links folded into their targets.
/// </summary>
internal sealed class Site
{
    private const int LongestChain = 20;

    private readonly Store _store;
    private readonly Dictionary<long, int> _numberOfId = [];

    public Site(Store store)
    {
        _store = store;
        Dictionary<long, SitePage> tried = store
            .Rows("SELECT id, url, depth, state, detail, ifnull(alias, 0) FROM pages WHERE state != 0")
            .Select(row => new SitePage(
                row.GetInt64(0),
                Shown(row.GetString(1)),
                row.GetInt32(2),
                (PageState)row.GetInt32(3),
                row.GetString(4),
                row.GetInt64(5)
            ))
            .ToDictionary(page => page.Id);
        Pages = [.. tried.Values.Where(page => Final(page) == page).OrderBy(page => page.Url, StringComparer.Ordinal)];
        for (int number = 0; number < Pages.Count; number++)
            _numberOfId[Pages[number].Id] = number;
        foreach (SitePage page in tried.Values)
            _numberOfId[page.Id] = _numberOfId[Final(page).Id];

        // A canonical link to a page that does not answer is ignored. So is a loop, whose pages stay themselves.
        SitePage Final(SitePage page)
        {
            SitePage at = page;
            for (
                int hops = 0;
                tried.TryGetValue(at.Alias, out SitePage? next)
                    && (at.State == PageState.Redirect || next.State == PageState.Html);
                at = next
            )
            {
                if (++hops > LongestChain)
                    return page;
            }

            return at;
        }
    }

    public static GraphFormat Format { get; } =
        new("crawl", [".db"], reading =>
            SerialReading.Read(reading, graph => Store.Use(reading.File.Name, create: false, store =>
                {
                    var site = new Site(store);
                    graph.Pages = site.Pages.Count;
                    foreach ((int source, int target, _) in site.Links())
                        graph.Link(source, target);
                    return graph.TryName(site.Pages.Select(page => Encoding.UTF8.GetBytes(page.Url)));
                }))
        )
        {
            Recognises = Store.Recognises,
        };

    /// <summary>In order of URL, which is the order of the graph's pages.</summary>
    public List<SitePage> Pages { get; }

    /// <summary>A folder's pages are shown by their paths.</summary>
    public static string Shown(string url) =>
        url.StartsWith(FolderFetcher.Root, StringComparison.Ordinal) ? url[(FolderFetcher.Root.Length - 1)..] : url;

    /// <summary>A graph on this process alone.</summary>
    public static Graph GraphOf(int pages, IEnumerable<(int Source, int Target)> links, Team team)
    {
        var machine = new Machine(new SingleProcess(), team);
        var list = new LinkList(weighted: false);
        foreach ((int source, int target) in links)
            list.Add(source, target);
        return new Graph(
            machine,
            RowBlockBuilder.Build(machine, Partition.EqualRows(pages, 1), [list], Duplicates.Merge),
            new NumberedLabels(pages, 0)
        );
    }

    public int NumberOf(long id) => _numberOfId[id];

    /// <summary>The links between different pages. After folding, some may be repeated.</summary>
    public IEnumerable<(int Source, int Target, string Anchor)> Links()
    {
        foreach (var row in _store.Rows("SELECT source, target, anchor FROM links"))
        {
            if (
                _numberOfId.TryGetValue(row.GetInt64(0), out int source)
                && _numberOfId.TryGetValue(row.GetInt64(1), out int target)
                && source != target
            )
            {
                yield return (source, target, row.GetString(2));
            }
        }
    }
}

using PageRankMpi.Web;

namespace PageRankMpi.Tests;

/// <summary>Crawls of test sites, and their graphs in a form that an assertion can spell out.</summary>
internal static class Crawls
{
    public static CrawlOptions Quick { get; } = new() { Delay = TimeSpan.Zero };

    /// <summary>A site with the given answers, and 404 for any other path.</summary>
    public static TestSite Serve(params (string Path, string Answer)[] pages) =>
        new(path => Array.Find(pages, page => page.Path == path).Answer ?? TestSite.Status(404));

    /// <summary>Crawls into a new store, and returns its path.</summary>
    public static string Crawl(string start, CrawlOptions? options = null)
    {
        string path = Places.Fresh("site.db");
        Crawler.Run(start, path, options ?? Quick);
        return path;
    }

    /// <summary>The store of a folder with the given files.</summary>
    public static string CrawlFolder(params (string Name, string Html)[] files)
    {
        string folder = Directory.CreateDirectory(Places.Fresh("site")).FullName;
        foreach ((string name, string html) in files)
            File.WriteAllText(Path.Join(folder, name), html);
        return Crawl(folder);
    }

    public static string Graph(TestSite server, CrawlOptions? options = null) =>
        GraphIn(Crawl(server.Url, options), server.Url);

    /// <summary>The links as <c>source>target</c>, in order, without their origin.</summary>
    public static string GraphIn(string path, string origin) => Store.Read(path, store =>
        {
            var site = new Site(store);
            IEnumerable<string> links = site.Links()
                .Select(link => $"{site.Pages[link.Source].Url}>{site.Pages[link.Target].Url}".Replace(origin, ""));
            return string.Join(' ', links.Distinct().Order(StringComparer.Ordinal));
        });

    public static SearchResult Find(string path, string words, SearchOrder order = SearchOrder.Combined) =>
        Store.Update(path, store => Search.Find(store, words, order, 10));
}

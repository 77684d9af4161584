namespace PageRankMpi.Web;

/// <summary>Serves a folder as a web server would, under a host name that cannot exist.</summary>
internal sealed class FolderFetcher(string folder, CrawlOptions options) : IFetcher
{
    public const string Root = "http://folder.invalid/";

    private readonly string _folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)) + "/";

    /// <summary>Every HTML file, for those that nothing links to.</summary>
    public IEnumerable<string> Pages() =>
        Directory
            .EnumerateFiles(
                _folder,
                "*",
                new EnumerationOptions
                {
                    RecurseSubdirectories = true,
                    AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
                }
            )
            .Where(IsHtml)
            .Order(StringComparer.Ordinal)
            .Select(path =>
                Urls.Resolve(
                    null,
                    Root
                        + path[_folder.Length..]
                            .Replace("%", "%25", StringComparison.Ordinal)
                            .Replace("#", "%23", StringComparison.Ordinal)
                            .Replace("?", "%3F", StringComparison.Ordinal)
                )!
            );

    public Task<Fetched> Fetch(string address) =>
        Task.Run(() =>
        {
            try
            {
                string relative = address[Root.Length..].Split('?')[0];
                string path = Path.GetFullPath(Path.Join(_folder, Uri.UnescapeDataString(relative)));
                if (!path.StartsWith(_folder, StringComparison.Ordinal) || !Path.Exists(path))
                    return new Fetched(PageState.Broken, "no such file");
                if (File.Exists(Path.Join(path, "index.html")))
                {
                    return new Fetched(
                        PageState.Redirect,
                        Root + (relative.TrimEnd('/') + "/index.html").TrimStart('/')
                    );
                }
                if (!IsHtml(path) || FileKinds.IsSpecial(path))
                    return new Fetched(PageState.OtherFile);
                using FileStream file = File.OpenRead(path);
                byte[] body = new byte[Math.Min(file.Length, options.MaxBytes)];
                file.ReadExactly(body);
                return new Fetched(
                    PageState.Html,
                    "",
                    PageContent.Parse(address, body, null, noFollow: false, options)
                );
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
            {
                return new Fetched(PageState.Broken, fault.Message);
            }
        });

    public void Dispose() { }

    private static bool IsHtml(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".html" or ".htm" or ".xhtml";
}

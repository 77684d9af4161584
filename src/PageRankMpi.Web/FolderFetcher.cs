namespace PageRankMpi.Web;

/// <summary>Serves a folder as a web server would, under a host name that cannot exist.</summary>
internal sealed class FolderFetcher(string folder, CrawlOptions options) : IFetcher
{
    public const string Root = "http://folder.invalid/";
    public const string Index = Root + "index.html";

    private readonly string _folder = Path.GetFullPath(folder + Path.DirectorySeparatorChar);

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
            .Where(path => TypeOf(path) is not null)
            .Order(StringComparer.Ordinal)
            .Select(path =>
                Urls.Resolve(
                    null,
                    Root
                        + path[_folder.Length..]
                            .Replace(Path.DirectorySeparatorChar, '/')
                            .Replace("%", "%25", StringComparison.Ordinal)
                            .Replace("#", "%23", StringComparison.Ordinal)
                            .Replace("?", "%3F", StringComparison.Ordinal)
                )!
            );

    public Task<Fetched> Fetch(string address, Validators known)
    {
        try
        {
            return Task.FromResult(Read(address));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return Task.FromResult(new Fetched(PageState.Broken, fault.Message));
        }
    }

    public void Dispose() { }

    private static MediaType? TypeOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".html" or ".htm" => MediaType.Html,
            ".xhtml" => MediaType.Xhtml,
            _ => null,
        };

    private Fetched Read(string address)
    {
        string relative = address[Root.Length..].Split('?')[0];
        string path = Path.GetFullPath(Path.Join(_folder, Uri.UnescapeDataString(relative)));
        if (!path.StartsWith(_folder, StringComparison.Ordinal) || !Path.Exists(path))
            return new Fetched(PageState.Broken, "no such file") { Status = 404 };
        if (File.Exists(Path.Join(path, "index.html")))
        {
            string index = (relative.TrimEnd('/') + "/index.html").TrimStart('/');
            return new Fetched(PageState.Redirect, Root + index) { Status = 301 };
        }

        var found = new Fetched(PageState.OtherFile) { Status = 200 };
        if (TypeOf(path) is not { } type || FileKinds.IsSpecial(path))
            return found;
        using FileStream file = File.OpenRead(path);
        byte[] body = new byte[Math.Min(file.Length, options.MaxBytes)];
        file.ReadExactly(body);
        return PageContent.Read(address, body, type, found, options);
    }
}

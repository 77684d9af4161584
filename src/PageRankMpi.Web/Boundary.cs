namespace PageRankMpi.Web;

/// <summary>Says which addresses belong to a crawl.</summary>
internal sealed class Boundary(Uri start, Scope scope)
{
    private const int LongestUrl = 2000;
    private const int MostRepeatsOfName = 3;
    private const int MostRepeatsOfNumber = 8;

    /// <summary>The path of the start's folder, with its final slash.</summary>
    public string Folder { get; } = start.AbsolutePath[..(start.AbsolutePath.LastIndexOf('/') + 1)];

    /// <summary>Whether an address looks like one of those that a server makes up without end.</summary>
    public static bool IsTrap(string address) =>
        address.Length > LongestUrl
        || Urls.PathAndQuery(address)
            .Split('?')[0]
            .Split('/')
            .CountBy(segment => segment)
            .Any(same => same.Value > (same.Key.All(char.IsAsciiDigit) ? MostRepeatsOfNumber : MostRepeatsOfName));

    public bool Holds(string address) =>
        Uri.TryCreate(address, UriKind.Absolute, out Uri? url)
        && HoldsHostOf(url)
        && (scope != Scope.Path || url.AbsolutePath.StartsWith(Folder, StringComparison.Ordinal));

    public bool HoldsHostOf(Uri url)
    {
        string domain = start.Host.StartsWith("www.", StringComparison.Ordinal) ? start.Host[4..] : start.Host;
        bool samePort = url.Port == start.Port || (url.IsDefaultPort && start.IsDefaultPort);
        return scope switch
        {
            Scope.Host or Scope.Path => url.Host == start.Host && samePort,
            Scope.Domain => url.Host == domain || url.Host.EndsWith("." + domain, StringComparison.Ordinal),
            _ => true,
        };
    }
}

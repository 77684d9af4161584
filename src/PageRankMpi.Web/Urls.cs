using System.Buffers;
using System.Globalization;
using System.Text;
using AngleSharp.Dom;

namespace PageRankMpi.Web;

/// <summary>Gives each address one spelling, and says which addresses belong to a crawl.</summary>
internal sealed class Urls(Uri start, CrawlOptions options)
{
    private const int LongestUrl = 2000;
    private const int MostRepeats = 3;

    private static readonly SearchValues<char> Unreserved = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~"
    );

    /// <summary>
    /// Resolves a reference as a browser does, and drops its fragment and any password. Null if it is no web address.
    /// </summary>
    public static string? Resolve(Url? from, string reference, bool keepQuery = true)
    {
        Url url = from is null ? new Url(reference.Trim()) : new Url(from, reference.Trim());
        if (
            url.IsInvalid
            || url.Scheme is not ("http" or "https")
            || !Uri.TryCreate($"{url.Scheme}://{url.Host}/", UriKind.Absolute, out Uri? origin)
        )
        {
            return null;
        }
        string host = origin.HostNameType == UriHostNameType.Dns ? origin.IdnHost : origin.Host;
        string query = keepQuery && !string.IsNullOrEmpty(url.Query) ? "?" + url.Query : "";
        return $"{origin.Scheme}://{host}{(origin.IsDefaultPort ? "" : $":{origin.Port}")}/{Escaped(url.Path + query)}";
    }

    /// <summary>Percent-encodes what must be, in capitals, and decodes what need not be.</summary>
    public static string Escaped(string text)
    {
        if (!text.Contains('%') && !text.AsSpan().ContainsAnyExceptInRange('!', '~'))
            return text;
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        var escaped = new StringBuilder();
        for (int i = 0; i < bytes.Length; i++)
        {
            byte value = bytes[i];
            bool encoded =
                value == '%'
                && i + 2 < bytes.Length
                && char.IsAsciiHexDigit((char)bytes[i + 1])
                && char.IsAsciiHexDigit((char)bytes[i + 2]);
            if (encoded)
            {
                value = byte.Parse(bytes.AsSpan(i + 1, 2), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
                i = i + 2;
            }
            escaped.Append(
                (encoded ? Unreserved.Contains((char)value) : value is > 32 and < 127)
                    ? $"{(char)value}"
                    : $"%{value:X2}"
            );
        }

        return escaped.ToString();
    }

    /// <summary>
    /// Whether an address is in scope, and does not look like a path that a server makes up without end.
    /// </summary>
    public bool Admits(string address)
    {
        if (address.Length > LongestUrl || !Uri.TryCreate(address, UriKind.Absolute, out Uri? url))
            return false;
        bool sameHost =
            url.Host == start.Host && (url.Port == start.Port || (url.IsDefaultPort && start.IsDefaultPort));
        string domain = start.Host.StartsWith("www.", StringComparison.Ordinal) ? start.Host[4..] : start.Host;
        bool inScope = options.Scope switch
        {
            Scope.Host => sameHost,
            Scope.Path => sameHost
                && url.AbsolutePath.StartsWith(
                    start.AbsolutePath[..(start.AbsolutePath.LastIndexOf('/') + 1)],
                    StringComparison.Ordinal
                ),
            Scope.Domain => url.Host == domain || url.Host.EndsWith("." + domain, StringComparison.Ordinal),
            _ => true,
        };
        return inScope
            && url.AbsolutePath.Split('/').CountBy(segment => segment).All(segment => segment.Value <= MostRepeats);
    }
}

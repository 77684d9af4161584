using System.Globalization;
using System.Text;
using AngleSharp.Dom;

namespace PageRankMpi.Web;

/// <summary>Gives each address one spelling.</summary>
internal static class Urls
{
    private static readonly char[] ControlsAndSpace = [.. Enumerable.Range(0, ' ' + 1).Select(code => (char)code)];

    /// <summary>
    /// Resolves a reference as a browser does, and drops its fragment and any password. Null if it is no web address.
    /// </summary>
    /// <param name="encoding">That of the page which holds the reference, since its query is sent in it.</param>
    public static string? Resolve(Url? from, string reference, bool keepQuery = true, Encoding? encoding = null)
    {
        reference = reference.Trim(ControlsAndSpace);
        if (reference.AsSpan().ContainsAny('\t', '\n', '\r'))
            reference = string.Concat(reference.Split('\t', '\n', '\r'));
        if (encoding is not (null or UTF8Encoding or UnicodeEncoding) && !Ascii.IsValid(reference))
            reference = WithQueryIn(encoding, reference);

        Url url = from is null ? new Url(reference) : new Url(from, reference);
        if (
            url.IsInvalid
            || url.Scheme is not ("http" or "https")
            || !Uri.TryCreate($"{url.Scheme}://{url.Host}/", UriKind.Absolute, out Uri? origin)
        )
        {
            return null;
        }
        string host = origin.HostNameType == UriHostNameType.Dns ? origin.IdnHost : origin.Host;
        string port = origin.IsDefaultPort ? "" : $":{origin.Port}";
        string query = keepQuery && !string.IsNullOrEmpty(url.Query) ? "?" + url.Query : "";
        return $"{origin.Scheme}://{host}{port}/{Escaped(url.Path + query)}";
    }

    /// <summary>The scheme, host and port of an address that <see cref="Resolve"/> gave.</summary>
    public static string Origin(string address) => address[..address.IndexOf('/', "https://".Length)];

    public static string PathAndQuery(string address) => address[address.IndexOf('/', "https://".Length)..];

    /// <summary>The bytes that a text stands for, and for each whether it was percent-encoded.</summary>
    public static IEnumerable<(byte Octet, bool WasEncoded)> Octets(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        for (int i = 0; i < bytes.Length; i++)
        {
            bool encoded =
                bytes[i] == '%'
                && i + 2 < bytes.Length
                && char.IsAsciiHexDigit((char)bytes[i + 1])
                && char.IsAsciiHexDigit((char)bytes[i + 2]);
            yield return (encoded ? Convert.FromHexString(bytes.AsSpan(i + 1, 2))[0] : bytes[i], encoded);
            i += encoded ? 2 : 0;
        }
    }

    /// <summary>Percent-encodes what must be, in capitals, and decodes what need not be.</summary>
    private static string Escaped(string text)
    {
        if (!text.Contains('%') && !text.AsSpan().ContainsAnyExceptInRange('!', '~'))
            return text;
        var escaped = new StringBuilder();
        foreach ((byte octet, bool wasEncoded) in Octets(text))
        {
            char letter = (char)octet;
            bool isUnreserved = char.IsAsciiLetterOrDigit(letter) || letter is '-' or '.' or '_' or '~';
            if (wasEncoded ? isUnreserved : letter is >= '!' and <= '~')
                escaped.Append(letter);
            else
                escaped.Append(CultureInfo.InvariantCulture, $"%{octet:X2}");
        }

        return escaped.ToString();
    }

    private static string WithQueryIn(Encoding encoding, string reference)
    {
        if (reference.Split('#')[0].Split('?', 2) is not [string path, string query])
            return reference;
        var encoded = new StringBuilder(path + "?");
        foreach (Rune rune in query.EnumerateRunes())
        {
            string letter = rune.ToString();
            byte[] bytes = encoding.GetBytes(letter);
            if (rune.IsAscii)
                encoded.Append(letter);
            else if (encoding.GetString(bytes) == letter)
                encoded.AppendJoin("", bytes.Select(octet => $"%{octet:X2}"));
            else
                encoded.Append(CultureInfo.InvariantCulture, $"%26%23{rune.Value}%3B");
        }

        return encoded.ToString();
    }
}

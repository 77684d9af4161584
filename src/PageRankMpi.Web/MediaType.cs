using System.Text;
using System.Text.RegularExpressions;

namespace PageRankMpi.Web;

/// <summary>
/// What a Content-Type header says, by the WHATWG's Fetch and MIME Sniffing standards. The parser of .NET is not used,
/// because it gives up on headers that every browser accepts, such as one that ends in a semicolon.
/// </summary>
/// <param name="Essence">The type and subtype, in lower case.</param>
internal sealed partial record MediaType(string Essence, string? Charset = null)
{
    /// <summary>How much of a body is looked at when its type is not given.</summary>
    public const int SniffedBytes = 1445;

    public static MediaType Html { get; } = new("text/html");

    public static MediaType Xhtml { get; } = new("application/xhtml+xml");

    public bool IsXml => Essence == Xhtml.Essence;

    public bool IsHtml => Essence == Html.Essence || IsXml;

    /// <summary>The last valid type in the header's lines, or null if they leave the type open.</summary>
    public static MediaType? Of(IEnumerable<string> lines)
    {
        MediaType? found = null;
        foreach (string member in lines.SelectMany(HeaderFields.Members))
        {
            string essence = member.Split(';')[0].Trim().ToLowerInvariant();
            if (!TypeAndSubtype().IsMatch(essence) || essence == "*/*")
                continue;
            string? earlierCharset = found?.Essence == essence ? found.Charset : null;
            found = new MediaType(essence, HeaderFields.Parameter(member, "charset") ?? earlierCharset);
        }

        return found?.Essence is "unknown/unknown" or "application/unknown" ? null : found;
    }

    /// <summary>Whether a body of unknown type opens with one of the tags that mark it as HTML.</summary>
    public static bool LooksLikeHtml(ReadOnlySpan<byte> body) =>
        OpeningTag().IsMatch(Encoding.Latin1.GetString(body[..Math.Min(body.Length, SniffedBytes)]));

    [GeneratedRegex(@"^[-!#$%&'*+.^_`|~0-9a-z]+/[-!#$%&'*+.^_`|~0-9a-z]+$")]
    private static partial Regex TypeAndSubtype();

    // Beyond the standard, a byte-order mark or an XML declaration may come first, and a line break may end the name.
    [GeneratedRegex(
        @"^(\xEF\xBB\xBF)?\s*(<\?xml[^>]*>\s*(?=<!doctype html|<html))?"
            + @"<(!--|(!doctype html|html|head|script|iframe|h1|div|font|table|a|style|title|b|body|br|p)[\s>])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OpeningTag();
}

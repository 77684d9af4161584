using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using AngleSharp.Html;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace PageRankMpi.Web;

/// <summary>Finds a page's character encoding by the WHATWG's rules.</summary>
internal static partial class PageEncoding
{
    /// <summary>The standard's first look covers 1,024 bytes, but a browser also obeys a meta tag after that.</summary>
    private const int ScannedBytes = 16 << 10;

    private static readonly Encoding[] Marked = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>
    /// The first of these decides: a byte-order mark, the header, a meta tag, an XML declaration. A label that is not
    /// known counts as none. With nothing to go by, a page is UTF-8 if it can be, and otherwise Windows-1252.
    /// </summary>
    public static (string Text, Encoding Encoding) Decode(ReadOnlySpan<byte> body, MediaType type)
    {
        foreach (Encoding marked in Marked)
        {
            if (body.StartsWith(marked.Preamble))
                return (marked.GetString(body[marked.Preamble.Length..]), marked);
        }

        Encoding encoding = EncodingLabels.Find(type.Charset) ?? Declared(body, type) ?? Guessed(body);
        return (encoding.GetString(body), encoding);
    }

    private static Encoding? Declared(ReadOnlySpan<byte> body, MediaType type)
    {
        if (body.StartsWith("<\0?\0x\0"u8))
            return Encoding.Unicode;
        if (body.StartsWith("\0<\0?\0x"u8))
            return Encoding.BigEndianUnicode;

        string opening = Encoding.Latin1.GetString(body[..Math.Min(body.Length, ScannedBytes)]);
        Encoding? ofXml = EncodingLabels.Find(XmlDeclaration().Match(opening).Groups[1].Value);
        Encoding? declared = type.IsXml && ofXml is not null ? ofXml : OfMetaTag(opening);
        declared ??= ofXml;

        // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        return declared is UnicodeEncoding ? Encoding.UTF8 : declared;
    }

    private static Encoding? OfMetaTag(string opening)
    {
        if (!opening.Contains("charset", StringComparison.OrdinalIgnoreCase))
            return null;
        using var tokenizer = new HtmlTokenizer(new TextSource(opening), HtmlEntityProvider.Resolver);
        for (HtmlToken token = tokenizer.Get(); token.Type != HtmlTokenType.EndOfFile; token = tokenizer.Get())
        {
            if (token is not HtmlTagToken { Type: HtmlTokenType.StartTag, Name: "meta" } meta)
                continue;
            string label = meta.GetAttribute("charset");
            if (label.Length == 0 && HeaderFields.HasWord(meta.GetAttribute("http-equiv"), "content-type"))
                label = CharsetInContent().Match(meta.GetAttribute("content")).Groups[1].Value;
            if (EncodingLabels.Find(label) is { } encoding)
                return encoding;
        }

        return null;
    }

    private static Encoding Guessed(ReadOnlySpan<byte> body)
    {
        // The limit on a page's size may have cut its last character in two.
        bool endsMidway = Rune.DecodeLastFromUtf8(body, out _, out int last) == OperationStatus.NeedMoreData;
        ReadOnlySpan<byte> whole = endsMidway ? body[..^last] : body;
        return Utf8.IsValid(whole) ? Encoding.UTF8 : EncodingLabels.Western;
    }

    [GeneratedRegex("""^<\?xml[^>]*?encoding\s*=\s*["']([^"'>]+)["']""")]
    private static partial Regex XmlDeclaration();

    [GeneratedRegex("""charset\s*=\s*["']?([^\s;"']+)""", RegexOptions.IgnoreCase)]
    private static partial Regex CharsetInContent();
}

using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using AngleSharp.Dom;
using AngleSharp.Html;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace PageRankMpi.Web;

/// <summary>What a crawl keeps of an HTML page. It is read from AngleSharp's tokens, so no tree is built.</summary>
internal sealed partial class PageContent
{
    private const int LongestText = 1 << 20;
    private const int LongestAnchor = 200;

    private readonly StringBuilder _title = new();
    private readonly StringBuilder _text = new();
    private readonly Dictionary<string, StringBuilder> _references = [];
    private StringBuilder? _anchor;
    private string? _base;
    private string? _canonical;
    private string? _rawElement;
    private bool _noFollow;

    private PageContent() { }

    public string Title => Squeezed(_title);

    public string Text => Squeezed(_text);

    public string? Canonical { get; private set; }

    /// <summary>The addresses that the page passes rank to, each with its anchor text.</summary>
    public Dictionary<string, string> Links { get; } = [];

    public static PageContent Parse(
        string address,
        ReadOnlySpan<byte> body,
        string? charset,
        bool noFollow,
        CrawlOptions options
    )
    {
        var page = new PageContent { _noFollow = noFollow };
        using var tokenizer = new HtmlTokenizer(new TextSource(Decode(body, charset)), HtmlEntityProvider.Resolver);
        for (HtmlToken token = tokenizer.Get(); token.Type != HtmlTokenType.EndOfFile; token = tokenizer.Get())
        {
            if (token.Type == HtmlTokenType.StartTag)
            {
                page.Open((HtmlTagToken)token, tokenizer);
            }
            else if (token.Type == HtmlTokenType.EndTag)
            {
                page._rawElement = null;
                page._anchor = token.Name == "a" ? null : page._anchor;
            }
            else if (token.Type == HtmlTokenType.Character && options.KeepText)
            {
                page.AddText(token.Data);
            }
        }

        var from = new Url((page._base is null ? null : Urls.Resolve(new Url(address), page._base)) ?? address);
        page.Canonical = page._canonical is null ? null : Urls.Resolve(from, page._canonical, options.KeepQueries);
        foreach ((string reference, StringBuilder anchor) in page._noFollow ? [] : page._references)
        {
            if (Urls.Resolve(from, reference, options.KeepQueries) is { } target && target != address)
                page.Links.TryAdd(target, Squeezed(anchor));
        }

        return page;
    }

    /// <summary>A byte-order mark outranks the header, and that a meta tag. With none, UTF-8 if it is valid.</summary>
    private static string Decode(ReadOnlySpan<byte> body, string? charset)
    {
        foreach (Encoding marked in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            if (body.StartsWith(marked.Preamble))
                return marked.GetString(body[marked.Preamble.Length..]);
        }

        charset ??= MetaCharset().Match(Encoding.Latin1.GetString(body[..Math.Min(body.Length, 1024)])).Groups[1].Value;
        bool unicode =
            charset.StartsWith("utf", StringComparison.OrdinalIgnoreCase)
            || (charset.Length == 0 && Utf8.IsValid(body));
        return (
            unicode
                ? Encoding.UTF8
                : CodePagesEncodingProvider.Instance.GetEncoding(charset.Trim('"'))
                    ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!
        ).GetString(body);
    }

    [GeneratedRegex("""<meta[^>]+charset\s*=\s*["']?([\w-]+)""", RegexOptions.IgnoreCase)]
    private static partial Regex MetaCharset();

    private static string Squeezed(StringBuilder text) =>
        string.Join(' ', text.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static bool HasWord(string words, string word) =>
        words.Split(' ', ',', '\t', '\n').Contains(word, StringComparer.OrdinalIgnoreCase);

    private void Open(HtmlTagToken tag, HtmlTokenizer tokenizer)
    {
        if (
            tag.Name is not ("a" or "span" or "b" or "i" or "em" or "strong" or "code")
            && _text.Length is > 0 and < LongestText
        )
        {
            _text.Append(' ');
        }
        switch (tag.Name)
        {
            // The tree builder would tell the tokenizer that these hold no tags.
            case "script" or "style" or "title" or "textarea" or "xmp" when !tag.IsSelfClosing:
                _rawElement = tag.Name;
                tokenizer.State =
                    tag.Name == "script" ? HtmlParseMode.Script
                    : tag.Name is "title" or "textarea" ? HtmlParseMode.RCData
                    : HtmlParseMode.Rawtext;
                break;
            case "a" or "area" or "frame" or "iframe":
                string reference = tag.GetAttribute(tag.Name is "a" or "area" ? "href" : "src").Split('#')[0];
                _anchor =
                    reference.Length == 0
                    || HasWord(tag.GetAttribute("rel"), "nofollow")
                    || !_references.TryAdd(reference, new StringBuilder())
                    || tag.Name != "a"
                        ? null
                        : _references[reference];
                break;
            case "base" when tag.GetAttribute("href") is { Length: > 0 } href:
                _base ??= href;
                break;
            case "link" when HasWord(tag.GetAttribute("rel"), "canonical"):
                _canonical ??= tag.GetAttribute("href");
                break;
            case "meta" when HasWord(tag.GetAttribute("name"), "robots"):
                _noFollow |=
                    HasWord(tag.GetAttribute("content"), "nofollow") || HasWord(tag.GetAttribute("content"), "none");
                break;
        }
    }

    private void AddText(string text)
    {
        StringBuilder? into =
            _rawElement is null ? _text
            : _rawElement == "title" && _title.Length == 0 ? _title
            : null;
        into?.Append(text.AsSpan(0, Math.Clamp(LongestText - into.Length, 0, text.Length)));
        if (_rawElement is null)
            _anchor?.Append(text.AsSpan(0, Math.Clamp(LongestAnchor - _anchor.Length, 0, text.Length)));
    }
}

using System.Text;
using AngleSharp.Html;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens.Struct;
using AngleSharp.Text;

namespace PageRankMpi.Web;

/// <summary>A link as it is written in a page.</summary>
internal sealed record Reference(string Text, bool InNavigation)
{
    public StringBuilder Anchor { get; } = new();
}

/// <summary>What a page's tags say. They are read from AngleSharp's tokens, so no tree is built.</summary>
internal sealed class Markup
{
    private const int LongestText = 1 << 20;
    private const int LongestAnchor = 200;

    private readonly Landmarks _landmarks = new();
    private readonly bool _keepText;
    private StringBuilder? _anchor;
    private string? _rawElement;
    private bool _inHead = true;
    private bool _hasTitle;
    private bool _inHeading;
    private bool _inNoScript;
    private int _templates;
    private int _drawings;

    private Markup(bool keepText) => _keepText = keepText;

    public StringBuilder Title { get; } = new();

    public StringBuilder Headings { get; } = new();

    public StringBuilder Body { get; } = new();

    public StringBuilder Navigation { get; } = new();

    public List<Reference> References { get; } = [];

    public string? Base { get; private set; }

    public string? Canonical { get; private set; }

    public string? Refresh { get; private set; }

    public Directives Directives { get; private set; }

    public static Markup Read(string html, bool keepText)
    {
        var markup = new Markup(keepText);
        using var source = new TextSource(new ReadOnlyMemoryTextSource(html.AsMemory()));
        using var tokenizer = new HtmlTokenizer(source, HtmlEntityProvider.ResolverExtended)
        {
            DisableElementPositionTracking = true,
            SkipComments = true,
            SkipScriptText = true,
            SkipRawText = true,
        };
        while (true)
        {
            ref StructHtmlToken token = ref tokenizer.GetStructToken();
            switch (token.Type)
            {
                case HtmlTokenType.EndOfFile:
                    return markup;
                case HtmlTokenType.StartTag:
                    markup.Open(ref token, tokenizer);
                    break;
                case HtmlTokenType.EndTag:
                    markup.Close(token.Name.ToString());
                    break;
                case HtmlTokenType.Character:
                    markup.AddText(token.Data.Memory.Span);
                    break;
            }
        }
    }

    private static string? Attribute(ref StructHtmlToken tag, string name)
    {
        for (int i = 0; i < tag.Attributes.Count; i++)
        {
            if (tag.Attributes[i].Name.Memory.Span.SequenceEqual(name))
                return tag.Attributes[i].Value.ToString();
        }

        return null;
    }

    private static void Append(StringBuilder? to, ReadOnlySpan<char> text, int longest = LongestText) =>
        to?.Append(text[..Math.Clamp(longest - to.Length, 0, text.Length)]);

    private static bool IsHeading(string element) => element is ['h', >= '1' and <= '6'];

    private static bool MayStandInHead(string element) =>
        element
            is "html"
                or "head"
                or "title"
                or "base"
                or "link"
                or "meta"
                or "style"
                or "script"
                or "noscript"
                or "template"
                or "noframes"
                or "basefont"
                or "bgsound";

    /// <summary>Whether an element can stand within a word.</summary>
    private static bool IsInline(string element) =>
        element
            is "a"
                or "span"
                or "b"
                or "i"
                or "u"
                or "em"
                or "strong"
                or "code"
                or "tt"
                or "font"
                or "mark"
                or "wbr";

    /// <summary>The tree builder would tell the tokenizer that these elements hold no tags.</summary>
    private static HtmlParseMode? RawModeOf(string element) =>
        element switch
        {
            "script" => HtmlParseMode.Script,
            "title" or "textarea" => HtmlParseMode.RCData,
            "style" or "xmp" => HtmlParseMode.Rawtext,
            _ => null,
        };

    private void Open(ref StructHtmlToken tag, HtmlTokenizer tokenizer)
    {
        string element = tag.Name.ToString();
        if (!tag.IsSelfClosing)
        {
            if (RawModeOf(element) is { } mode)
            {
                _rawElement = element;
                tokenizer.State = mode;
            }
            _templates += element == "template" ? 1 : 0;
            _drawings += element == "svg" ? 1 : 0;
            _inNoScript |= element == "noscript";
        }

        if (_templates > 0)
            return;
        _inHead &= _inNoScript || MayStandInHead(element);
        _inHeading |= IsHeading(element);
        EndWord(element);
        if (Landmarks.IsBlock(element) && !tag.IsSelfClosing)
            _landmarks.Open(element, Attribute(ref tag, "role"), Attribute(ref tag, "class"), Attribute(ref tag, "id"));
        else
            ReadAttributes(element, ref tag);
    }

    private void ReadAttributes(string element, ref StructHtmlToken tag)
    {
        switch (element)
        {
            case "a":
                _anchor = AddLink(Attribute(ref tag, "href") ?? Attribute(ref tag, "xlink:href"), ref tag)?.Anchor;
                break;
            case "area":
                AddLink(Attribute(ref tag, "href"), ref tag);
                break;
            case "frame" or "iframe" when Attribute(ref tag, "src") is { Length: > 0 } source:
                AddLink(source, ref tag);
                break;
            case "img" when _keepText && _anchor is not null:
                Append(_anchor, Attribute(ref tag, "alt"), LongestAnchor);
                break;
            case "base":
                Base ??= Attribute(ref tag, "href");
                break;
            case "link" when _inHead && HeaderFields.HasWord(Attribute(ref tag, "rel"), "canonical"):
                Canonical ??= Attribute(ref tag, "href");
                break;
            case "meta" when Directives.IsForUs(Attribute(ref tag, "name")):
                Directives = Directives.And(Attribute(ref tag, "content") ?? "");
                break;

            // Within noscript, a refresh sends only the few who lack scripts elsewhere, often from every page.
            case "meta" when !_inNoScript && HeaderFields.HasWord(Attribute(ref tag, "http-equiv"), "refresh"):
                Refresh ??= Attribute(ref tag, "content");
                break;
        }
    }

    private Reference? AddLink(string? target, ref StructHtmlToken tag)
    {
        string? relation = Attribute(ref tag, "rel");
        if (target is null || HeaderFields.HasWord(relation, "nofollow"))
            return null;
        bool turnsPage = HeaderFields.HasWord(relation, "next") || HeaderFields.HasWord(relation, "prev");
        int fragment = target.IndexOf('#');
        References.Add(new Reference(fragment < 0 ? target : target[..fragment], turnsPage || _landmarks.InNavigation));
        return References[^1];
    }

    private void Close(string element)
    {
        _rawElement = null;
        _hasTitle = Title.Length > 0;
        _drawings -= element == "svg" && _drawings > 0 ? 1 : 0;
        _inNoScript &= element != "noscript";
        if (_templates > 0)
        {
            _templates -= element == "template" ? 1 : 0;
            return;
        }

        EndWord(element);
        _inHeading &= !IsHeading(element);
        if (element == "a")
            _anchor = null;
        else if (Landmarks.IsBlock(element))
            _landmarks.Close(element);
    }

    private void EndWord(string element)
    {
        if (_keepText && !IsInline(element))
            AddVisibleText(" ");
    }

    private void AddText(ReadOnlySpan<char> text)
    {
        if (_templates > 0)
            return;
        _inHead = _inHead && (_rawElement is not null || _inNoScript || text.IsWhiteSpace());
        if (_keepText && _rawElement is null)
            AddVisibleText(text);
        else if (_keepText && _rawElement == "title" && _drawings == 0 && !_hasTitle)
            Append(Title, text);
    }

    private void AddVisibleText(ReadOnlySpan<char> text)
    {
        Append(_landmarks.InNavigation ? Navigation : Body, text);
        Append(_anchor, text, LongestAnchor);
        if (_inHeading && !_landmarks.InNavigation)
            Append(Headings, text);
    }
}

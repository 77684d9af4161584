using System.IO.Hashing;
using System.Text;
using AngleSharp.Dom;

namespace PageRankMpi.Web;

/// <summary>All the links from one page to another. They are navigation only if none stands in the content.</summary>
internal sealed record PageLink(string Anchor, bool IsNavigation);

/// <param name="Navigation">The text of menus, headers and footers, which is not in the body.</param>
internal sealed record PageText(string Title, string Headings, string Body, string Navigation);

/// <summary>What a crawl keeps of an HTML page.</summary>
/// <param name="Links">The addresses that the page passes rank to.</param>
/// <param name="Digest">Equal for pages with the same bytes, whose links lead to the same places.</param>
internal sealed record PageContent(PageText Text, Dictionary<string, PageLink> Links, long Digest, int Bytes)
{
    /// <summary>A refresh after more seconds than this leaves time to read the page, so it counts as a link.</summary>
    private const int LongestRedirectDelay = 10;
    private const int LongestAnchors = 300;
    private const string BetweenAnchors = " | ";

    /// <summary>Reads a page, which may turn out to be a redirect.</summary>
    /// <param name="headers">What is known of the page before its body is read.</param>
    public static Fetched Read(string address, byte[] body, MediaType type, Fetched headers, CrawlOptions options)
    {
        (string html, Encoding encoding) = PageEncoding.Decode(body, type);
        var markup = Markup.Read(html, options.KeepText);
        var own = new Url(address);
        Url from = markup.Base is not null && Urls.Resolve(own, markup.Base) is { } stated ? new Url(stated) : own;
        Dictionary<string, string?> resolved = [];

        if (HeaderFields.Refresh(headers.Refresh ?? markup.Refresh) is var (seconds, next))
        {
            if (seconds <= LongestRedirectDelay && Resolve(next) is { } target && target != address)
                return headers with { State = PageState.Redirect, Detail = target, Canonical = null };
            markup.References.Add(new Reference(next, InNavigation: true));
        }

        Dictionary<string, PageLink> links = [];
        bool follows = !headers.Directives.NoFollow && !markup.Directives.NoFollow;
        foreach (Reference reference in follows ? markup.References : [])
        {
            bool staysOnPage = reference.Text.Length == 0 && markup.Base is null;
            if (!staysOnPage && Resolve(reference.Text) is { } target)
                links[target] = Merged(links.GetValueOrDefault(target), reference);
        }

        // A link to the page itself is part of the digest, since from a copy of the page it leads elsewhere.
        long digest = DigestOf(body, links.Keys);
        links.Remove(address);
        var text = new PageText(
            Squeezed(markup.Title),
            Squeezed(markup.Headings),
            Squeezed(markup.Body),
            Squeezed(markup.Navigation)
        );
        return headers with
        {
            State = PageState.Html,
            Content = new PageContent(text, links, digest, body.Length),
            Canonical = headers.Canonical ?? (markup.Canonical is null ? null : Resolve(markup.Canonical)),
            Directives = new Directives(headers.Directives.NoIndex || markup.Directives.NoIndex, !follows),
        };

        string? Resolve(string reference)
        {
            if (!resolved.TryGetValue(reference, out string? target))
                target = resolved[reference] = Urls.Resolve(from, reference, options.KeepQueries, encoding);
            return target;
        }
    }

    private static PageLink Merged(PageLink? earlier, Reference next)
    {
        if (earlier is null || (earlier.IsNavigation && !next.InNavigation))
            return new PageLink(Squeezed(next.Anchor), next.InNavigation);
        if (next.InNavigation || earlier.Anchor.Length >= LongestAnchors)
            return earlier;
        string anchor = Squeezed(next.Anchor);
        if (earlier.Anchor.Contains(anchor, StringComparison.Ordinal))
            return earlier;
        return earlier with { Anchor = earlier.Anchor.Length == 0 ? anchor : earlier.Anchor + BetweenAnchors + anchor };
    }

    private static long DigestOf(byte[] body, IEnumerable<string> targets)
    {
        var hash = new XxHash3();
        hash.Append(body);
        hash.Append(Encoding.UTF8.GetBytes(string.Join(' ', targets)));
        return (long)hash.GetCurrentHashAsUInt64();
    }

    private static string Squeezed(StringBuilder text) =>
        text.Length == 0
            ? ""
            : string.Join(' ', text.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
}

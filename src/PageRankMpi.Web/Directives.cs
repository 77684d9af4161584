using System.Text.RegularExpressions;

namespace PageRankMpi.Web;

/// <summary>What a page asks of crawlers, in X-Robots-Tag headers and robots meta tags.</summary>
internal readonly partial record struct Directives(bool NoIndex, bool NoFollow)
{
    /// <summary>
    /// These directives and those of one more header line or tag. A crawler's name and a colon, as in
    /// <c>otherbot: noindex, nofollow</c>, addresses the rest of the line to that crawler alone.
    /// </summary>
    public Directives And(string line)
    {
        Directives all = this;
        bool addressedToUs = true;
        foreach (string member in line.ToLowerInvariant().Split(',', ';'))
        {
            string words = member;
            if (Addressee().Match(member) is { Success: true } named && !TakesValue(named.Groups[1].Value))
            {
                string crawler = named.Groups[1].Value;
                addressedToUs = crawler == "*" || IsForUs(crawler);
                words = member[named.Length..];
            }

            // In "max-image-preview: none", the last word is a value and no directive.
            words = ValuedDirective().Replace(words, " ");
            bool none = HeaderFields.HasWord(words, "none");
            all = new Directives(
                all.NoIndex || (addressedToUs && (none || HeaderFields.HasWord(words, "noindex"))),
                all.NoFollow || (addressedToUs && (none || HeaderFields.HasWord(words, "nofollow")))
            );
        }

        return all;
    }

    /// <summary>Whether a meta tag of this name speaks to this crawler.</summary>
    public static bool IsForUs(string? name) =>
        HeaderFields.HasWord(name, "robots") || HeaderFields.HasWord(name, Robots.Product);

    private static bool TakesValue(string name) =>
        name.StartsWith("max-", StringComparison.Ordinal) || name == "unavailable_after";

    [GeneratedRegex(@"^\s*([a-z*][\w.-]*)\s*:")]
    private static partial Regex Addressee();

    [GeneratedRegex(@"(?<!\S)[\w-]+\s*:\s*\S*")]
    private static partial Regex ValuedDirective();
}

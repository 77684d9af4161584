using System.Globalization;
using System.Text.RegularExpressions;

namespace PageRankMpi.Web;

/// <summary>The syntax of the header fields that bear on links.</summary>
internal static partial class HeaderFields
{
    /// <summary>The members of a list (RFC 9110 §5.6.1). A comma within quotes or angle brackets ends none.</summary>
    public static IEnumerable<string> Members(string line) =>
        Member().Matches(line).Select(member => member.Value.Trim());

    /// <summary>The first value that a member gives to a parameter, without its quotes (RFC 9110 §5.6.6).</summary>
    public static string? Parameter(string member, string name) =>
        NameAndValue()
            .Matches(member)
            .Where(pair => pair.Groups["name"].Value.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Select(pair => QuotedPair().Replace(pair.Groups["value"].Value, "$1").Trim())
            .FirstOrDefault(value => value.Length > 0);

    /// <summary>Whether a list of words with blanks between them, such as a link's rel, holds a word.</summary>
    public static bool HasWord(string? words, string word) =>
        words is { Length: > 0 }
        && words.Split(' ', ',', '\t', '\n', '\r', '\f').Contains(word, StringComparer.OrdinalIgnoreCase);

    /// <summary>The reference that the lines of a Link header call canonical (RFC 8288 and RFC 6596).</summary>
    public static string? Canonical(IEnumerable<string> lines)
    {
        foreach (string member in lines.SelectMany(Members))
        {
            if (member.Split('>', 2) is not [['<', .. string reference], string parameters])
                continue;
            bool isAboutThisPage = Parameter(parameters, "anchor") is null;
            if (isAboutThisPage && HasWord(Parameter(parameters, "rel"), "canonical"))
                return reference;
        }

        return null;
    }

    /// <summary>Reads a Refresh header or meta tag as HTML defines them. Null if it leads to no other page.</summary>
    public static (double Seconds, string Reference)? Refresh(string? content)
    {
        if (content is null || DelayAndTarget().Match(content) is not { Success: true } refresh)
            return null;
        string reference = refresh.Groups["target"].Value;
        if (reference is ['"' or '\'', ..])
            reference = reference[1..].Split(reference[0])[0];
        double seconds = double.Parse("0" + refresh.Groups["seconds"].Value, CultureInfo.InvariantCulture);
        return reference.Length == 0 ? null : (seconds, reference);
    }

    [GeneratedRegex("""(?>"(\\.|[^"\\])*"?|<[^>]*>?|[^,"<]+)+""")]
    private static partial Regex Member();

    [GeneratedRegex(""";\s*(?<name>[^;=\s]+)\s*=\s*("(?<value>(\\.|[^"\\])*)"?|(?<value>[^;]*))""")]
    private static partial Regex NameAndValue();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex QuotedPair();

    [GeneratedRegex(
        @"^\s*(?=[0-9.])(?>(?<seconds>[0-9]*)[0-9.]*)(?=[\s;,])\s*[;,]?\s*(url\s*=\s*)?(?<target>.*)",
        RegexOptions.IgnoreCase | RegexOptions.Singleline
    )]
    private static partial Regex DelayAndTarget();
}

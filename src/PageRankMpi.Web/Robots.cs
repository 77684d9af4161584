using System.Globalization;
using System.Text;

namespace PageRankMpi.Web;

/// <summary>
/// The rules of one robots.txt for this crawler, as RFC 9309 defines them, and the common Crawl-delay and Sitemap.
/// </summary>
internal sealed class Robots
{
    public const string Product = "PageRankMpi";
    private const double LongestDelay = 60;

    private readonly List<Rule> _rules = [];

    public static Robots Open { get; } = new();

    public double DelaySeconds { get; private set; }

    public List<string> Sitemaps { get; } = [];

    /// <summary>The groups that name us apply, together; failing those, the groups for everyone.</summary>
    public static Robots Parse(string text)
    {
        var ours = new Robots();
        var everyones = new Robots();
        List<string> sitemaps = [];
        HashSet<Robots> addressed = [];
        bool namesUs = false;
        bool inRules = false;
        foreach (string line in text.TrimStart('\uFEFF').Split('\n', '\r'))
        {
            if (line.Split('#')[0].Split(':', 2, StringSplitOptions.TrimEntries) is not [string name, string value])
                continue;
            string key = name.ToLowerInvariant();
            if (key == "sitemap")
            {
                sitemaps.Add(value);
            }
            else if (key == "user-agent")
            {
                if (inRules)
                    addressed.Clear();
                inRules = false;
                if (IsOurToken(value))
                    addressed.Add(ours);
                else if (value.Split(' ', '\t')[0] == "*")
                    addressed.Add(everyones);
                namesUs |= addressed.Contains(ours);
            }
            else
            {
                inRules |= key is "allow" or "disallow";
                foreach (Robots group in addressed)
                    group.Add(key, value);
            }
        }

        Robots chosen = namesUs ? ours : everyones;
        chosen.Sitemaps.AddRange(sitemaps);
        return chosen;
    }

    /// <summary>The longest rule that matches decides, and of two equally long the one that allows.</summary>
    public bool Allows(string pathAndQuery)
    {
        if (_rules.Count == 0 || pathAndQuery == "/robots.txt")
            return true;

        // After a star, a rule cannot show whether it speaks of the path or of the query, so it may match as either.
        string withQuery = Comparable(pathAndQuery, knowsQuery: true);
        string asPath = Comparable(pathAndQuery, knowsQuery: false);
        return _rules
            .Where(rule => rule.Matches(withQuery) || (asPath != withQuery && rule.Matches(asPath)))
            .OrderByDescending(rule => rule.Length)
            .ThenByDescending(rule => rule.Allows)
            .Select(rule => rule.Allows)
            .FirstOrDefault(true);
    }

    private static bool IsOurToken(string agent) =>
        string.Concat(agent.TakeWhile(letter => char.IsAsciiLetter(letter) || letter is '-' or '_'))
            .Equals(Product, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// One spelling for rules and addresses, in which a character and its percent-encoding are the same (§2.2.2). Only
    /// in a path do an encoded slash and question mark differ from the plain ones.
    /// </summary>
    private static string Comparable(string text, bool knowsQuery, bool inQuery = false)
    {
        var spelled = new StringBuilder();
        foreach ((byte octet, bool wasEncoded) in Urls.Octets(text))
        {
            inQuery |= knowsQuery && octet == '?' && !wasEncoded;
            bool isHiddenDelimiter = wasEncoded && !inQuery && (char)octet is '/' or '?';
            if (isHiddenDelimiter || (char)octet is <= ' ' or > '~' or '%')
                spelled.Append(CultureInfo.InvariantCulture, $"%{octet:X2}");
            else
                spelled.Append((char)octet);
        }

        return spelled.ToString();
    }

    private void Add(string key, string value)
    {
        if (key is "allow" or "disallow" && value.Length > 0)
            _rules.Add(Rule.Of(value, allows: key == "allow"));
        if (
            key == "crawl-delay"
            && double.TryParse(value, CultureInfo.InvariantCulture, out double delay)
            && delay >= 0
        )
        {
            DelaySeconds = Math.Min(delay, LongestDelay);
        }
    }

    /// <param name="Parts">The stretches between the pattern's stars.</param>
    /// <param name="Anchored">Whether the pattern ended in a dollar sign, and so must match to the end.</param>
    private sealed record Rule(string[] Parts, bool Anchored, bool Allows)
    {
        public int Length { get; } = Parts.Sum(part => part.Length + 1) + (Anchored ? 1 : 0);

        public static Rule Of(string pattern, bool allows)
        {
            bool anchored = pattern.EndsWith('$');
            string[] parts = (anchored ? pattern[..^1] : pattern).Split('*');
            bool inQuery = false;
            foreach (ref string part in parts.AsSpan())
            {
                bool opensQuery = part.Contains('?');
                part = Comparable(part, knowsQuery: true, inQuery);
                inQuery |= opensQuery;
            }

            return new Rule(parts, anchored, allows);
        }

        /// <summary>Takes each stretch at its first chance, so no pattern can take long.</summary>
        public bool Matches(string path)
        {
            if (!path.StartsWith(Parts[0], StringComparison.Ordinal))
                return false;
            int at = Parts[0].Length;
            foreach (string part in Parts.AsSpan(1))
            {
                int found = path.IndexOf(part, at, StringComparison.Ordinal);
                if (found < 0)
                    return false;
                at = found + part.Length;
            }

            if (!Anchored)
                return true;
            return Parts.Length == 1 ? at == path.Length : path.EndsWith(Parts[^1], StringComparison.Ordinal);
        }
    }
}

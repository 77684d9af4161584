using System.Globalization;

namespace PageRankMpi.Web;

/// <summary>
/// The rules of one robots.txt for this crawler, as RFC 9309 defines them, and the common Crawl-delay.
/// </summary>
internal sealed record Robots(List<(string Pattern, bool Allows)> Rules, double DelaySeconds = 0)
{
    public const string Product = "PageRankMpi";

    public static Robots Open { get; } = new([]);

    /// <summary>The groups that name us apply, together; failing those, the groups for everyone.</summary>
    public static Robots Parse(string text)
    {
        Dictionary<string, Robots> groups = new(StringComparer.OrdinalIgnoreCase);
        List<string> agents = [];
        bool inRules = false;
        foreach (string line in text.TrimStart('\uFEFF').Split('\n', '\r'))
        {
            if (line.Split('#')[0].Split(':', 2, StringSplitOptions.TrimEntries) is not [string key, string value])
                continue;
            key = key.ToLowerInvariant();
            if (key == "user-agent")
            {
                agents = [.. inRules ? [] : agents, value.Split('/', ' ')[0]];
                groups.TryAdd(agents[^1], new Robots([]));
            }

            inRules = key is "allow" or "disallow" || (inRules && key != "user-agent");
            foreach (
                string agent in agents
                    .Where(agent => agent == "*" || agent.Equals(Product, StringComparison.OrdinalIgnoreCase))
                    .Take(2)
            )
            {
                if (key is "allow" or "disallow" && value.Length > 0)
                    groups[agent].Rules.Add((Urls.Escaped(value), key == "allow"));
                if (
                    key == "crawl-delay"
                    && double.TryParse(value, CultureInfo.InvariantCulture, out double seconds)
                    && seconds >= 0
                )
                {
                    groups[agent] = groups[agent] with { DelaySeconds = Math.Min(seconds, 60) };
                }
            }
        }

        return groups.GetValueOrDefault(Product) ?? groups.GetValueOrDefault("*") ?? Open;
    }

    /// <summary>The longest rule that matches decides, and of two equally long the one that allows.</summary>
    public bool Allows(string pathAndQuery) =>
        Rules
            .Where(rule => Matches(rule.Pattern, pathAndQuery))
            .OrderByDescending(rule => rule.Pattern.Length)
            .ThenByDescending(rule => rule.Allows)
            .Select(rule => rule.Allows)
            .FirstOrDefault(true);

    /// <summary>Takes each stretch between stars at its first chance, so no pattern can take long.</summary>
    private static bool Matches(string pattern, string path)
    {
        bool anchored = pattern.EndsWith('$');
        string[] parts = (anchored ? pattern[..^1] : pattern).Split('*');
        if (!path.StartsWith(parts[0], StringComparison.Ordinal))
            return false;
        int at = parts[0].Length;
        foreach (string part in parts[1..])
        {
            if (path.IndexOf(part, at, StringComparison.Ordinal) is not (>= 0 and int found))
                return false;
            at = found + part.Length;
        }

        return !anchored
            || (parts.Length == 1 ? at == path.Length : path.EndsWith(parts[^1], StringComparison.Ordinal));
    }
}

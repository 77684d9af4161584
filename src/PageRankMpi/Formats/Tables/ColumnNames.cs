using System.Text.RegularExpressions;

namespace PageRankMpi.Formats.Tables;

/// <summary>What people call columns. Names are compared without case, blanks and punctuation.</summary>
internal static partial class ColumnNames
{
    /// <summary>These make a line a header on their own. The likeliest come first.</summary>
    private static readonly string[] Sources = Words(
        "source src from fromnodeid sourceurl sourceid sourcepage sourcenode fromurl fromid frompage "
            + "referringpageurl referringurl node1 id1 origin startid"
    );

    private static readonly string[] Targets = Words(
        "target destination dst dest to tonodeid targeturl destinationurl targetid targetpage targetnode "
            + "tourl toid topage linkurl node2 id2 endid"
    );

    /// <summary>Two names that differ in just one of these pairs, as from_user and to_user do, go together.</summary>
    private static readonly string[] Opposites = Words(
        "source>target source>destination source>dest src>dst src>dest src>tgt src>trg from>to start>end "
            + "origin>destination origin>dest sender>receiver sender>recipient citing>cited follower>followee "
            + "follower>followed prev>curr caller>callee linking>linked subject>object page>link"
    );

    private static readonly string[] Weights = Words("weight weights value count w");

    private static readonly string[] Scores = Words(
        "weight score pagerank value weights probability prob count w rank"
    );

    private static readonly string[] Pages = Words("page id node vertex url address name nodeid pageid label");

    private static readonly string[] Topics = Words("topic category group class theme");

    private static readonly string[] Times = Words("time timestamp date datetime ts year when created updated epoch");

    private static readonly HashSet<string> HeaderWords =
    [
        .. Sources,
        .. Targets,
        .. Scores,
        .. Pages,
        .. Topics,
        .. Times,
        .. Opposites.SelectMany(pair => pair.Split('>')),
        .. Words(
            "link links pages nodes vertices href uri user item parent child head tail type relation "
                + "title paper cites author site domain host referrer referer edge index key col column var "
                + "linksto outlink inlink"
        ),
    ];

    public static string Plain(string name) =>
        string.Concat(TypeOrSpace().Replace(name, "").Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The place of a name, spelt exactly or else nearly so; or -1.</summary>
    public static int Find(string[] names, string wanted)
    {
        string plain = Plain(wanted);
        int exact = Array.IndexOf(names, wanted);
        return exact >= 0 || plain.Length == 0 ? exact : Array.FindIndex(names, name => Plain(name) == plain);
    }

    public static List<int> SourcesIn(string[] names) => Places(names, Sources);

    public static List<int> TargetsIn(string[] names) => Places(names, Targets);

    public static List<int> WeightsIn(string[] names) => Places(names, Weights);

    public static List<int> ScoresIn(string[] names) => Places(names, Scores);

    public static List<int> PagesIn(string[] names) => Places(names, Pages);

    public static List<int> TopicsIn(string[] names) => Places(names, Topics);

    public static bool HasUsualEnds(string[] names) => SourcesIn(names).Count > 0 && TargetsIn(names).Count > 0;

    /// <summary>
    /// The pairs of columns whose names say that they are a source and a target, the likeliest first.
    /// </summary>
    public static List<(int Source, int Target)> EndsIn(string[] names)
    {
        List<int> targets = TargetsIn(names);
        List<(int, int)> pairs = [.. SourcesIn(names).SelectMany(source => targets.Select(target => (source, target)))];
        string[] plain = Array.ConvertAll(names, Plain);
        foreach (string[] words in Opposites.Select(pair => pair.Split('>')))
        {
            for (int source = 0; source < plain.Length; source++)
            {
                string opposite = plain[source].Replace(words[0], words[1], StringComparison.Ordinal);
                if (opposite != plain[source] && Array.IndexOf(plain, opposite) is >= 0 and int target)
                    pairs.Add((source, target));
            }
        }

        return [.. pairs.Distinct()];
    }

    /// <summary>Whether two names differ in their last letter only, as user_a and user_b do, or u and v.</summary>
    public static bool AreTwins(string first, string second) =>
        Plain(first) is [.. string stem, char last] && Plain(second) == stem + (char)(last + 1);

    /// <summary>Whether a name is one that pandas, R or a database gives to the numbers of the rows.</summary>
    public static bool IsRowNumber(string name) => name.Length == 0 || RowNumber().IsMatch(name);

    public static bool IsTime(string name) =>
        Parts(name) is [.., string last] && (Times.Contains(last) || last == "at" || Times.Contains(Plain(name)));

    /// <summary>Whether a cell holds a word that names columns more often than pages.</summary>
    public static bool IsHeaderWord(string cell) =>
        HeaderWords.Contains(Plain(cell))
        || (
            Parts(cell) is { Length: <= 3 } parts
            && parts.Any(HeaderWords.Contains)
            && !cell.AsSpan().ContainsAny("/.@")
        );

    private static string[] Parts(string name) =>
        [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    private static string[] Words(string text) => text.Split(' ');

    private static List<int> Places(string[] names, string[] usual)
    {
        string[] plain = Array.ConvertAll(names, Plain);
        return [.. usual.Select(name => Array.IndexOf(plain, name)).Where(place => place >= 0)];
    }

    /// <summary>
    /// What neo4j adds to a name: a type as in weight:float, or a space of ids as in :START_ID(User).
    /// </summary>
    [GeneratedRegex(@"(?<=\w):(int|long|float|double|string|boolean)$|(?<=_ID)\(\w*\)$|^\w+(?=:(START_|END_)?ID)")]
    private static partial Regex TypeOrSpace();

    [GeneratedRegex(
        @"^(unnamed: \d+|__index_level_\d+__|row_?(id|num|number|names?)|\.\.\.1|#)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RowNumber();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Word();
}

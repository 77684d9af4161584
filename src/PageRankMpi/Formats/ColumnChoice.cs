using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats;

/// <summary>
/// Which columns of a table hold the links: those that the user names or numbers from 1, or else those with the usual
/// names.
/// </summary>
internal sealed record ColumnChoice(string? Source = null, string? Target = null, string? Weight = null)
{
    private static readonly string[] SourceNames =
    [
        "source",
        "src",
        "from",
        "fromnodeid",
        "sourceurl",
        "sourceid",
        "sourcepage",
        "sourcenode",
        "fromurl",
        "fromid",
        "frompage",
        "referringpageurl",
        "referringurl",
        "node1",
        "id1",
        "origin",
    ];

    private static readonly string[] TargetNames =
    [
        "target",
        "destination",
        "dst",
        "dest",
        "to",
        "tonodeid",
        "targeturl",
        "destinationurl",
        "targetid",
        "targetpage",
        "targetnode",
        "tourl",
        "toid",
        "topage",
        "linkurl",
        "node2",
        "id2",
    ];

    private static readonly string[] WeightNames = ["weight", "weights", "value", "count", "w"];

    public bool IsGiven => (Source ?? Target ?? Weight) is not null;

    /// <summary>Whether any column is given by name, so that there must be a header.</summary>
    public bool NeedsHeader =>
        new[] { Source, Target, Weight }.Any(choice => choice is not null && !int.TryParse(choice, out _));

    public static InputException NotFound(string file, string[] names) =>
        new(
            $"{file}: found the columns {string.Join(", ", names.Take(20).Select(Printable.Quote))}, "
                + "expected a source and a target among them; "
                + $"{ReadSetting.SourceColumn}, {ReadSetting.TargetColumn} and {ReadSetting.WeightColumn} "
                + "choose, by name or number"
        );

    /// <summary>
    /// The places of the source, the target and the weight (or -1), or null if the first two are not both there.
    /// </summary>
    /// <param name="file">If given, a choice that matches nothing is an error.</param>
    public (int Source, int Target, int Weight)? Find(string[] header, string? file = null)
    {
        string[] names = Array.ConvertAll(header, Plain);
        int source = Place(Source, SourceNames);
        int target = Place(Target, TargetNames);
        int weight = Place(Weight, WeightNames);
        if (source < 0 && target < 0 && (Source ?? Target) is null && weight >= 2 && Weight is not null)
        {
            source = 0;
            target = 1;
        }
        return source >= 0 && target >= 0 && source != target && (Weight is null || weight >= 0)
                ? (source, target, weight)
            : IsGiven && file is not null ? throw NotFound(file, header)
            : null;

        int Place(string? choice, string[] usual) =>
            choice is null ? usual.Select(name => Array.IndexOf(names, name)).FirstOrDefault(place => place >= 0, -1)
            : int.TryParse(choice, out int number) ? (number >= 1 && number <= names.Length ? number - 1 : -1)
            : Array.IndexOf(names, Plain(choice));
    }

    private static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}

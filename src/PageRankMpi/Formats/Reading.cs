using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats;

/// <summary>One file being read: what every reader is given.</summary>
internal sealed record Reading(Machine Machine, InputFile File, ReadOptions Options)
{
    /// <summary>Weights outside this range could overflow a sum, or underflow a share of it.</summary>
    public const double LightestWeight = 1e-250;
    public const double HeaviestWeight = 1e250;

    public const string ExpectedWeight = "expected a weight: 0, or a number from 1e-250 to 1e250";

    public static readonly string LegacyNote =
        $"some names are not UTF-8, and were read as Windows-1252; {ReadSetting.Encoding} names another code page";

    public ICommunicator World => Machine.World;

    /// <summary>What the user should know of how the file was understood.</summary>
    public List<string> Notes { get; } = [];

    public static bool IsWeight(double value) => value is 0 or (>= LightestWeight and <= HeaviestWeight);

    /// <summary>Settles whether weights are read, once it is known whether the file has them.</summary>
    public bool UseWeights(bool present)
    {
        if (present && Options.Weights == WeightUse.Ignore)
            Notes.Add($"the file's weights are ignored; {ReadSetting.Weighted} uses them");
        if (!present && Options.Weights == WeightUse.Require)
        {
            throw new InputException(
                $"{File.Name}: found no weights, expected one for each link because of {ReadSetting.Weighted}"
            );
        }
        return present && Options.Weights != WeightUse.Ignore;
    }

    /// <summary>
    /// Refuses a page count that is out of all proportion to the links, before anything is allocated for it.
    /// </summary>
    public int CheckDeclaredPages(long pages, long links)
    {
        long limit = Math.Min(RowBlock.MaxPages, 50_000_000 + 100 * Math.Min(links, RowBlock.MaxPages));
        return pages <= limit
            ? (int)pages
            : throw new InputException(
                $"{File.Name}: found {pages:N0} pages for {links:N0} links, expected at most {limit:N0}"
            );
    }
}

/// <summary>What a reader returns: the labels, and the links either loose or already in their rows.</summary>
internal sealed record Contents(Labels Labels)
{
    /// <summary>Links by page number, on any rank. Every rank has at least one list.</summary>
    public LinkList[] Lists { get; init; } = [];

    /// <summary>
    /// Where page numbers do not fit 32 bits, the page that each end in this rank's lists stands for.
    /// </summary>
    public NativeArray<PageId>? Pages { get; init; }

    /// <summary>This rank's finished block, from a format that stores rows.</summary>
    public RowBlock? Block { get; init; }

    /// <summary>Names that replace the labels, once the pages have their ranks.</summary>
    public NamesFile? Names { get; init; }

    /// <summary>Whether the file says that each link counts both ways.</summary>
    public bool Undirected { get; init; }
}

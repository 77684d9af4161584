using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats;

internal enum WeightUse
{
    Ignore,
    Require,

    /// <summary>Keep the weights if the file has any, as a conversion does.</summary>
    IfPresent,
}

/// <summary>How to read a graph file and share it among the ranks.</summary>
internal sealed record ReadOptions
{
    /// <summary>A name from <see cref="GraphFormats"/>, or null to detect the format.</summary>
    public string? Format { get; init; }

    public WeightUse Weights { get; init; }

    public LinkRules Rules { get; init; } = new();

    /// <summary>A file of further pages, one a line.</summary>
    public string? Vertices { get; init; }

    /// <summary>Whether a CRS file counts its columns from 0 or 1, or null to tell from the file.</summary>
    public int? IndexBase { get; init; }

    public PartitionKind Partition { get; init; }

    /// <summary>Under the column and grid layouts the cut also balances links out.</summary>
    public Layout Layout { get; init; }

    public MemoryBudget Budget { get; init; } = new();

    /// <summary>What a row costs the method that will run, in links.</summary>
    public int RowCost { get; init; } = 6;
}

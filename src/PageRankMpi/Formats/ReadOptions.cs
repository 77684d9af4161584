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

    /// <summary>A file of further pages: one a line, or a table with a column of them.</summary>
    public string? Vertices { get; init; }

    /// <summary>
    /// A file or folder with an id and a name on each line. Every id is a page, which then has the name.
    /// </summary>
    public string? Names { get; init; }

    /// <summary>Takes lines that tell how far the reading is.</summary>
    public Action<string>? Progress { get; init; }

    /// <summary>Whether a CRS or triplet file counts its columns from 0 or 1, or null to tell from the file.</summary>
    public int? IndexBase { get; init; }

    public ColumnChoice Columns { get; init; } = new();

    /// <summary>What a table's rows must hold to be links.</summary>
    public IReadOnlyList<RowCondition> Where { get; init; } = [];

    /// <summary>Whether every line that starts with # or % is a comment, or null to tell from the file.</summary>
    public bool? Comments { get; init; }

    /// <summary>Whether names are kept just as they are typed, so that 7.0 is never 7.</summary>
    public bool AsTyped { get; init; }

    /// <summary>The sheet to take from a workbook that has several.</summary>
    public string? Sheet { get; init; }

    /// <summary>Whether a table's first line names its columns, or null to tell from the file.</summary>
    public bool? Header { get; init; }

    /// <summary>The byte between a table's fields, or null to tell from the file.</summary>
    public byte? Separator { get; init; }

    /// <summary>The code page of a text file that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>The matrix to take from a MAT file that has several.</summary>
    public string? Variable { get; init; }

    public PartitionKind Partition { get; init; }

    /// <summary>The Power steps over which a search for clusters may earn its cost back, or 0 for no search.</summary>
    public double StepsToRepay { get; init; }

    /// <summary>Under the column and grid layouts the cut also balances links out.</summary>
    public Decomposition Decomposition { get; init; }

    /// <summary>
    /// The number of the first page of a list or a .prg file. One beyond 32 bits sends a small graph the way of a huge
    /// one.
    /// </summary>
    public PageId Origin { get; init; }

    public MemoryBudget Budget { get; init; } = new();

    /// <summary>Only for a single rank.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>What a row costs the method that will run, in links.</summary>
    public int RowCost { get; init; } = 6;

    /// <summary>The work of some rows, as the partition counts it.</summary>
    public long Load(long links, long rows) => ContiguousCut.Load(Partition, links, rows, RowCost);
}

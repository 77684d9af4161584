using PageRankMpi.Distribution;
using PageRankMpi.Formats;

namespace PageRankMpi;

/// <summary>
/// How to read a graph file. Each property is the command line's option of the same name. What is left null is told
/// from the file.
/// </summary>
public sealed class GraphFileOptions : GraphOptions
{
    /// <summary>The name of a format, such as <c>mtx</c>.</summary>
    public string? Format { get; init; }

    /// <summary>Whether to use the links' weights. The file must then have them.</summary>
    public bool Weighted { get; init; }

    /// <summary>The path of a list or table of further pages, such as those with no links.</summary>
    public string? Vertices { get; init; }

    /// <summary>The path of a file or folder with an id, a tab and a name on each line. Every id is a page.</summary>
    public string? Names { get; init; }

    /// <summary>A table's column of sources, by name or by number from 1.</summary>
    public string? SourceColumn { get; init; }

    /// <summary>Its column of targets.</summary>
    public string? TargetColumn { get; init; }

    /// <summary>Its column of weights, which implies <see cref="Weighted"/>.</summary>
    public string? WeightColumn { get; init; }

    /// <summary>Only the rows of a table that have these values in these columns are links.</summary>
    public IReadOnlyList<(string Column, string Value)> Where { get; init; } = [];

    /// <summary>Whether a table's first line names its columns.</summary>
    public bool? Header { get; init; }

    /// <summary>The ASCII character between a table's fields.</summary>
    public char? Separator { get; init; }

    /// <summary>Whether a line like <c>#a b</c> is a comment.</summary>
    public bool? Comments { get; init; }

    /// <summary>Whether a table's names are kept as they are typed, so that 7.0 is not 7.</summary>
    public bool AsTyped { get; init; }

    /// <summary>The code page of a file that is neither Unicode nor Windows-1252.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet to take from a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>The matrix to take from a MAT file.</summary>
    public string? Variable { get; init; }

    /// <summary>Where the indices of a CRS or triplet file start: 0 or 1.</summary>
    public int? IndexBase { get; init; }

    internal ReadOptions ToReadOptions()
    {
        if (IndexBase is not (null or 0 or 1))
            throw new InputException($"{ReadSetting.IndexBase}: found {IndexBase}, expected 0 or 1");
        if (Separator is >= '\x7F' or '"' or '\n')
        {
            throw new InputException(
                $"{ReadSetting.Separator}: found U+{(int)Separator:X4}, "
                    + "expected an ASCII character other than a quotation mark or a line's end"
            );
        }

        return new ReadOptions
        {
            Format = Format is null ? null : GraphFormats.Named(Format).Name,
            Weights = Weighted || WeightColumn is not null ? WeightUse.Require : WeightUse.Ignore,
            Rules = Rules,
            Vertices = Vertices,
            Names = Names,
            Columns = new ColumnChoice(SourceColumn, TargetColumn, WeightColumn),
            Where = [.. Where.Select(condition => new RowCondition(condition.Column, condition.Value))],
            Header = Header,
            Separator = (byte?)Separator,
            Comments = Comments,
            AsTyped = AsTyped,
            Encoding = Encoding,
            Sheet = Sheet,
            Variable = Variable,
            IndexBase = IndexBase,
            Partition = PartitionKind.Cost,
        };
    }
}

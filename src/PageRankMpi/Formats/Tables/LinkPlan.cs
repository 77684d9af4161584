using System.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>
/// How rows become links. It is chosen once, from a sample, and then holds for every file with the same columns.
/// </summary>
internal sealed record LinkPlan(int Source, int Target)
{
    /// <summary>The column of weights, or -1.</summary>
    public int Weight { get; init; } = -1;

    /// <summary>The column in which a row may say 'Undirected', or -1.</summary>
    public int Direction { get; init; } = -1;

    /// <summary>A row is a link if it passes all of these.</summary>
    public RowFilter[] Filters { get; init; } = [];

    /// <summary>Whether the pages are integers, so that 7.0 is 7.</summary>
    public bool HasIntegerPages { get; init; }

    /// <summary>Whether names have an apostrophe before them where a spreadsheet would see a formula.</summary>
    public bool HasDefusedNames { get; init; }

    /// <summary>The decimal marks that the sample's weights have.</summary>
    public DecimalMarks Marks { get; init; }

    /// <summary>Whether the fields are separated by semicolons, as they are where the comma marks decimals.</summary>
    public bool HasSemicolons { get; init; }

    /// <summary>The guesses that were made, for the user.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The columns to decode.</summary>
    public int[] Columns(bool weighted) =>
        [
            .. new[] { Source, Target, Direction, weighted ? Weight : -1 }
                .Concat(Filters.Select(filter => filter.Column))
                .Where(column => column >= 0)
                .Distinct(),
        ];
}

/// <summary>Passes the rows that have one of some values in a column.</summary>
/// <param name="values">If there are none, any cell passes that is not empty.</param>
/// <param name="description">The condition, as a message gives it.</param>
internal sealed class RowFilter(int column, string[] values, string description)
{
    private readonly byte[][] _values = Array.ConvertAll(values, Encoding.UTF8.GetBytes);

    public int Column { get; } = column;

    public string Description { get; } = description;

    public bool Passes(ReadOnlySpan<byte> cell)
    {
        // Tools spell truth and whole numbers in their own ways.
        bool isTruth = Ascii.EqualsIgnoreCase(cell, "true"u8) || Ascii.EqualsIgnoreCase(cell, "false"u8);
        ReadOnlySpan<byte> plain = WholeNumbers.Plain(cell);
        foreach (byte[] value in _values)
        {
            if (
                cell.SequenceEqual(value)
                || plain.SequenceEqual(value)
                || (isTruth && Ascii.EqualsIgnoreCase(cell, value))
            )
            {
                return true;
            }
        }

        return _values.Length == 0 && !cell.IsEmpty;
    }
}

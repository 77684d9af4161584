using System.Globalization;
using System.Text.RegularExpressions;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Tables;

internal enum CellKind
{
    Empty,
    Integer,
    Fraction,
    Time,
    Url,
    Text,
}

/// <summary>What the sample shows of one column.</summary>
internal sealed partial class ColumnProfile
{
    /// <summary>Fewer rows than this count up by chance.</summary>
    private const int FewestCounted = 4;

    private readonly HashSet<string> _values;

    public ColumnProfile(TableSample sample, int column)
    {
        Index = column;
        Name = sample.NameOf(column);
        string[] cells = sample.Column(column);
        string[] filled = [.. cells.Where(cell => cell.Length > 0)];
        Kind = KindOf(filled);
        HasGaps = filled.Length < cells.Length;
        _values = [.. filled.Select(cell => Kind == CellKind.Integer ? cell.Split('.')[0] : cell)];

        double[] numbers = IsNumeric ? [.. filled.Select(NumberIn)] : [];
        double[] steps = [.. numbers.Zip(numbers.Skip(1), (first, next) => next - first)];
        CountsRows = numbers.Length >= FewestCounted && steps.All(step => step == 1);
        Rises = numbers.Length >= FewestCounted && steps.All(step => step > 0);
        IsUnique = cells.Length >= FewestCounted && _values.Count == cells.Length;
        IsConstant = cells.Length >= FewestCounted && _values.Count == 1;
        HoldsEpochs = numbers.Length > 1 && numbers.All(IsEpoch) && numbers.Max() < 3 * numbers.Min();
        IsRowNumber =
            sample.Names is not null && ColumnNames.IsRowNumber(Name) && (Kind == CellKind.Integer || Name.Length > 0);
    }

    public int Index { get; }

    public string Name { get; }

    /// <summary>The narrowest kind that all its cells have.</summary>
    public CellKind Kind { get; }

    public bool HasGaps { get; }

    public bool IsNumeric => Kind is CellKind.Integer or CellKind.Fraction;

    /// <summary>Whether each row has the number after the last one's.</summary>
    public bool CountsRows { get; }

    public bool Rises { get; }

    /// <summary>Whether no two rows have the same value, as in a column of ids.</summary>
    public bool IsUnique { get; }

    /// <summary>Whether all rows have the same value, as in a column that gives the kind of link.</summary>
    public bool IsConstant { get; }

    /// <summary>Whether its numbers could be seconds since 1970, or thousandths of them and so on.</summary>
    public bool HoldsEpochs { get; }

    /// <summary>Whether its name says that it is a stored index.</summary>
    public bool IsRowNumber { get; }

    public bool IsTime => Kind == CellKind.Time || (IsNumeric && ColumnNames.IsTime(Name));

    public static CellKind KindOf(string cell) =>
        cell switch
        {
            "" => CellKind.Empty,
            _ when WholeNumbers.IsWhole(cell) => CellKind.Integer,
            _ when TextSample.IsNumber(cell) => CellKind.Fraction,
            _ when cell.Contains("://", StringComparison.Ordinal) => CellKind.Url,
            _ when DateOrTime().IsMatch(cell) => CellKind.Time,
            _ => CellKind.Text,
        };

    /// <summary>The share of two columns' distinct values that both have: Jaccard's index.</summary>
    public double Overlap(ColumnProfile other)
    {
        int common = _values.Count(other._values.Contains);
        return common == 0 ? 0 : (double)common / (_values.Count + other._values.Count - common);
    }

    private static CellKind KindOf(string[] filled) =>
        filled.Select(KindOf).Distinct().Order().ToArray() switch
        {
            [] => CellKind.Empty,
            [CellKind only] => only,
            [CellKind.Integer, CellKind.Fraction] => CellKind.Fraction,
            _ => CellKind.Text,
        };

    private static double NumberIn(string cell) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : double.NaN;

    /// <summary>From 1985 to 2065.</summary>
    private static bool IsEpoch(double number) =>
        new[] { 1, 1e3, 1e6, 1e9 }.Any(unit => number / unit is >= 4.7e8 and <= 3e9);

    [GeneratedRegex(@"^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d:\d\d)([ T]\d\d?:.*|\.\d+)?$")]
    private static partial Regex DateOrTime();
}

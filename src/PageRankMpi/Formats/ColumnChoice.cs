namespace PageRankMpi.Formats;

/// <summary>The columns of a table that the user names, or numbers from 1. The others are chosen for them.</summary>
internal sealed record ColumnChoice(string? Source = null, string? Target = null, string? Weight = null)
{
    public bool IsGiven => (Source ?? Target ?? Weight) is not null;

    /// <summary>The choices that are names, which a header must hold.</summary>
    public string[] Names =>
        [.. new[] { Source, Target, Weight }.OfType<string>().Where(choice => !int.TryParse(choice, out _))];
}

/// <summary>A value that a row must have in a column, which is named or numbered from 1.</summary>
internal sealed record RowCondition(string Column, string Value)
{
    /// <summary>Matches every value, and so lifts the condition that a known export has on a column.</summary>
    public const string AnyValue = "*";

    public static RowCondition Parse(string text) =>
        text.Split('=', 2) is [{ Length: > 0 } column, string value]
            ? new RowCondition(column, value)
            : throw new InputException(
                $"{ReadSetting.Where}: found {Files.Printable.Quote(text)}, expected COLUMN=VALUE"
            );
}

namespace PageRankMpi.Formats.Tables;

/// <summary>Keeps a spreadsheet from running a name in a CSV file as a formula, in a way that can be undone.</summary>
internal static class SpreadsheetText
{
    private const byte Apostrophe = (byte)'\'';

    /// <summary>Puts an apostrophe before a formula, and before a name that looks as if that had been done.</summary>
    public static ReadOnlySpan<byte> Defused(ReadOnlySpan<byte> name) =>
        NeedsApostrophe(name) ? (byte[])[Apostrophe, .. name] : name;

    public static ReadOnlySpan<byte> Restored(ReadOnlySpan<byte> cell) =>
        cell is [Apostrophe, .. var name] && NeedsApostrophe(name) ? name : cell;

    private static bool NeedsApostrophe(ReadOnlySpan<byte> name)
    {
        ReadOnlySpan<byte> bare = name.TrimStart(Apostrophe);
        bool isNegativeInteger =
            bare is [(byte)'-', _, ..] && !bare[1..].ContainsAnyExceptInRange((byte)'0', (byte)'9');
        return !bare.IsEmpty && "=+-@\t\r\n"u8.Contains(bare[0]) && !isNegativeInteger;
    }
}

using System.Buffers;
using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Scores;

/// <summary>Labels as cells of TSV and CSV.</summary>
internal static class LabelCell
{
    private static readonly SearchValues<byte> NeedQuotes = SearchValues.Create("\",;\t\r\n "u8);

    /// <summary>TSV has no quoting, so a label's control characters are written as escapes.</summary>
    public static TextOutput Add(TextOutput text, ReadOnlySpan<byte> label, char separator) =>
        separator == ',' ? AddCsv(text, label) : text.Add(Escaped(label));

    /// <summary>A label that a spreadsheet would run as a formula gets an apostrophe before it.</summary>
    public static TextOutput AddCsv(TextOutput text, ReadOnlySpan<byte> label)
    {
        label = SpreadsheetText.Defused(label);
        return label.ContainsAny(NeedQuotes) || TextWriters.HasOuterBlanks(label)
            ? text.AddQuoted(Escaped(label, keepBlanks: true))
            : text.Add(Escaped(label));
    }

    private static ReadOnlySpan<byte> Escaped(ReadOnlySpan<byte> label, bool keepBlanks = false) =>
        label.ContainsAnyExceptInRange((byte)' ', (byte)'~')
            ? Encoding.UTF8.GetBytes(Printable.Of(Encoding.UTF8.GetString(label), keepBlanks))
            : label;
}

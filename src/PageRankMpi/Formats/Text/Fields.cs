using System.Globalization;

namespace PageRankMpi.Formats.Text;

/// <summary>How much of what surrounds a field is taken off.</summary>
internal enum FieldStyle
{
    /// <summary>Quotes, and blanks outside or inside them.</summary>
    Loose,

    /// <summary>Quotes, and blanks outside them.</summary>
    Exact,

    /// <summary>Nothing: a field is all that stands between two separators.</summary>
    Verbatim,
}

/// <summary>Splits a line into fields without copying them. One instance serves one thread.</summary>
/// <param name="separator">A byte between fields, or <see cref="Blanks"/>.</param>
/// <param name="keepEmpty">Whether an empty field holds its column, as it must under a header.</param>
internal sealed class Fields(byte separator, bool keepEmpty = false, FieldStyle style = FieldStyle.Loose)
{
    /// <summary>Any run of spaces and tabs.</summary>
    public const byte Blanks = (byte)' ';

    public const string UnclosedQuote = "found a quote that is never closed, expected its closing quote";

    private readonly bool _keepEmpty = keepEmpty || separator is not (Blanks or (byte)'\t');
    private int[] _bounds = new int[16];
    private byte[] _unquoted = [];

    public int Count { get; private set; }

    /// <summary>Whether the last line had a quote that was never closed.</summary>
    public bool OpenQuote { get; private set; }

    /// <summary>Whether a separator is CSV's, under which a quoted field may hold line feeds.</summary>
    public static bool AlwaysQuotes(byte separator) => separator is (byte)',' or (byte)';';

    public static bool IsBlank(byte letter) => letter is (byte)' ' or (byte)'\t' or (byte)'\r';

    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) => text.Trim(" \t\r"u8);

    /// <summary>
    /// The length of the first record, whose quoted fields may hold line feeds, or -1 if it does not end.
    /// </summary>
    public static int RecordLength(ReadOnlySpan<byte> text, byte separator)
    {
        for (int at = 0; text[at..].IndexOfAny((byte)'\n', (byte)'"') is >= 0 and int found; at++)
        {
            at += found;
            if (text[at] == '\n')
                return at;
            ReadOnlySpan<byte> before = text[..at].TrimEnd((byte)' ');
            if ((before.IsEmpty || before[^1] == separator) && text[0] != '#' && (at = ClosingQuote(text, at)) < 0)
                break;
        }

        return -1;
    }

    /// <summary>
    /// Reads a number, with a decimal point or comma. Infinities and NaN parse too, for the caller to refuse. A number
    /// too small for a double becomes the smallest there is, because a weight of 0 would silently be no link.
    /// </summary>
    public static bool TryNumber(ReadOnlySpan<byte> text, out double value)
    {
        if (
            !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && !TryDecimalComma(text, out value)
        )
        {
            return false;
        }
        if (value == 0 && HasDigitAboveZero(text))
            value = Math.CopySign(double.Epsilon, value);
        return true;
    }

    private static bool TryDecimalComma(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        if (text.Length > 64 || text.Count((byte)',') != 1)
            return false;
        Span<byte> pointed = stackalloc byte[text.Length];
        text.Replace(pointed, (byte)',', (byte)'.');
        return double.TryParse(pointed, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>A field of the line last split, without its quotes. It is valid until the next call.</summary>
    public ReadOnlySpan<byte> Get(ReadOnlySpan<byte> line, int index)
    {
        ReadOnlySpan<byte> field = line[_bounds[2 * index].._bounds[2 * index + 1]];
        if (!IsQuoted(field))
            return field;
        if (_unquoted.Length < field.Length)
            _unquoted = new byte[2 * field.Length];
        int length = 0;
        for (int at = 1; at < field.Length - 1; at += field[at] == '"' ? 2 : 1)
            _unquoted[length++] = field[at];
        return style == FieldStyle.Loose ? Trim(_unquoted.AsSpan(0, length)) : _unquoted.AsSpan(0, length);
    }

    public bool IsQuoted(ReadOnlySpan<byte> line, int index) =>
        IsQuoted(line[_bounds[2 * index].._bounds[2 * index + 1]]);

    /// <summary>
    /// Finds the fields, less any blanks and no-break spaces around them. Empty ones at the end of the line are not
    /// counted.
    /// </summary>
    public int Split(ReadOnlySpan<byte> line)
    {
        Count = 0;
        OpenQuote = false;
        if (style == FieldStyle.Verbatim)
            return SplitVerbatim(line.TrimEnd((byte)'\r'));
        bool blanks = separator == Blanks || (separator == '\t' && !_keepEmpty && !line.Contains(separator));
        int filled = 0;
        for (int start = 0, end; start < line.Length; start = end + 1)
        {
            while (start < line.Length && IsBlank(line[start]) && (blanks || line[start] != separator))
                start++;
            if (blanks && Count >= 2 && start < line.Length && line[start] == '#')
                break;
            end = start < line.Length && line[start] == '"' ? ClosingQuote(line, start) : start;
            OpenQuote |= end < 0;
            end = Math.Max(end, start);
            int next = blanks
                ? line[end..].IndexOfAny((byte)' ', (byte)'\t', (byte)'\r')
                : line[end..].IndexOf(separator);
            end = next < 0 ? line.Length : end + next;

            int last = end;
            while (last > start && (IsBlank(line[last - 1]) || line[start..last] is [.., 0xC2, 0xA0]))
                last -= IsBlank(line[last - 1]) ? 1 : 2;
            while (line[start..last] is [0xC2, 0xA0, ..])
                start += 2;
            if (last > start || (_keepEmpty && !blanks))
                Add(start, last);
            if (last > start && line[start..last] is not [(byte)'"', (byte)'"'])
                filled = Count;
        }

        return Count = filled;
    }

    private static bool HasDigitAboveZero(ReadOnlySpan<byte> number)
    {
        int exponent = number.IndexOfAny((byte)'e', (byte)'E');
        return (exponent < 0 ? number : number[..exponent]).ContainsAnyInRange((byte)'1', (byte)'9');
    }

    private bool IsQuoted(ReadOnlySpan<byte> field) =>
        field is [(byte)'"', .., (byte)'"']
        && style != FieldStyle.Verbatim
        && ClosingQuote(field, 0) == field.Length - 1;

    private int SplitVerbatim(ReadOnlySpan<byte> line)
    {
        if (Trim(line).IsEmpty)
            return 0;
        foreach (Range field in line.TrimEnd(separator).Split(separator))
            Add(field.Start.Value, field.End.Value);
        return Count;
    }

    private static int ClosingQuote(ReadOnlySpan<byte> text, int opening)
    {
        for (int at = opening + 1; text[at..].IndexOf((byte)'"') is >= 0 and int found; at += found + 2)
        {
            if (at + found + 1 == text.Length || text[at + found + 1] != '"')
                return at + found;
        }

        return -1;
    }

    private void Add(int start, int end)
    {
        if (2 * Count == _bounds.Length)
            Array.Resize(ref _bounds, 4 * Count);
        _bounds[2 * Count] = start;
        _bounds[2 * Count + 1] = end;
        Count++;
    }
}

using System.Globalization;
using System.Numerics;
using System.Text;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>Takes a row on a thread, and throws <see cref="Row.Fault"/> if it is bad.</summary>
internal delegate void RowAction(int thread, Row row);

/// <summary>A row of any table as UTF-8 cells: a view of a line of text, or of cells that were decoded.</summary>
internal readonly ref struct Row
{
    private readonly ReadOnlySpan<byte> _line;
    private readonly Fields? _fields;
    private readonly Cells? _cells;
    private readonly int _offset;

    /// <param name="line">The line that <paramref name="fields"/> split last.</param>
    /// <param name="offset">Where the line starts in its block.</param>
    public Row(ReadOnlySpan<byte> line, Fields fields, int offset)
    {
        _line = line;
        _fields = fields;
        _offset = offset;
    }

    public Row(Cells cells, int offset = 0)
    {
        _cells = cells;
        _offset = offset;
    }

    /// <summary>A cell, which is empty past the end of the row. It is valid until the next is taken.</summary>
    public ReadOnlySpan<byte> this[int column]
    {
        get
        {
            if (_fields is null)
                return _cells![column];
            return column < _fields.Count ? _fields.Get(_line, column) : [];
        }
    }

    /// <summary>Whether a cell is unquoted text, in which a number may be spelt in several ways.</summary>
    public bool IsBare(int column) => _fields?.IsQuoted(_line, column) == false;

    /// <inheritdoc cref="Cells.MayBeComment"/>
    public bool MayBeComment => _cells?.MayBeComment == true;

    public BlockException Fault(string problem) => new(_offset, problem);
}

/// <summary>The cells of one row as UTF-8, filled again for each row.</summary>
internal sealed class Cells(int columns)
{
    /// <summary>Holds any number or time.</summary>
    private const int NumberBytes = 64;

    private readonly Range[] _ranges = new Range[columns];
    private byte[] _bytes = new byte[256];
    private int _length;

    /// <summary>The row's number in its file, from 1.</summary>
    public long Number { get; private set; }

    public int Width => _ranges.Length;

    /// <summary>
    /// How many cells the row has in its file. A line of text may have more or fewer than the others.
    /// </summary>
    public int Count { get; set; } = columns;

    /// <summary>Whether the row is a line of text that starts with # or %.</summary>
    public bool MayBeComment { get; set; }

    public ReadOnlySpan<byte> this[int column] => _bytes.AsSpan(_ranges[column]);

    public void Start(long number)
    {
        Number = number;
        _length = 0;
        Array.Clear(_ranges);
    }

    public void Set(int column, ReadOnlySpan<byte> text)
    {
        text.CopyTo(Room(text.Length));
        Close(column, text.Length);
    }

    public void Set(int column, ReadOnlySpan<char> text) =>
        Close(column, Encoding.UTF8.GetBytes(text, Room(Encoding.UTF8.GetMaxByteCount(text.Length))));

    public void Set(int column, bool value) => Set(column, value ? "true"u8 : "false"u8);

    public void Set(int column, DateTime time) => SetFormatted(column, time, "s");

    /// <summary>
    /// A whole number is spelt as an integer, so that it names the same page in a column of any type.
    /// </summary>
    public void Set(int column, double number)
    {
        if (double.IsNaN(number))
            return;
        if (!double.IsInteger(number) || Math.Abs(number) >= 1e38)
            SetFormatted(column, number, default);
        else if (Math.Abs(number) < 1e18)
            SetInteger(column, (long)number);
        else
            SetInteger(column, (Int128)number);
    }

    /// <summary>Sets a number from its decimal digits, less any zeros that end its fraction.</summary>
    public void SetDecimal(int column, ReadOnlySpan<char> digits) =>
        Set(column, digits.Contains('.') ? digits.TrimEnd('0').TrimEnd('.') : digits);

    public void SetInteger<T>(int column, T number)
        where T : IBinaryInteger<T> => SetFormatted(column, number, default);

    public string[] ToStrings() => Array.ConvertAll(_ranges, range => Encoding.UTF8.GetString(_bytes.AsSpan(range)));

    /// <summary>The row, for a message.</summary>
    public string Quote() =>
        Files.Printable.Quote(string.Join(' ', ToStrings()).TrimEnd() + (Count > Width ? " ..." : ""));

    private void SetFormatted<T>(int column, T value, ReadOnlySpan<char> format)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(Room(NumberBytes), out int length, format, CultureInfo.InvariantCulture);
        Close(column, length);
    }

    private Span<byte> Room(int bytes)
    {
        if (_length + bytes > _bytes.Length)
            Array.Resize(ref _bytes, 2 * (_length + bytes));
        return _bytes.AsSpan(_length);
    }

    private void Close(int column, int length)
    {
        _ranges[column] = new Range(_length, _length + length);
        _length += length;
    }
}

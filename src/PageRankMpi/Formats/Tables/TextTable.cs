using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>
/// Delimited text that rank 0 reads in order, such as a table of pages. Lines that start with # or % and go on like a
/// name are rows too, marked as <see cref="Cells.MayBeComment"/>. Links take the parallel path of
/// <see cref="EdgeListReader"/> instead.
/// </summary>
internal sealed class TextTable : Table
{
    private readonly FieldStyle _style;
    private readonly bool _keepEmpty;

    public TextTable(Machine machine, InputFile file)
        : base(machine, file)
    {
        var text = new TextSample(file);
        string first = text.Lines.FirstOrDefault()?.Text ?? "";
        IsOurCsv = first.StartsWith("page,", StringComparison.Ordinal);

        // Scores in TSV are written with no quoting at all.
        _style = first == "page\tscore" ? FieldStyle.Verbatim : FieldStyle.Exact;
        Separator = SeparatorOfHeader(text) ?? TableLayout.SeparatorOf(text);
        _keepEmpty = KeepsEmpty(text);
        Sample = text.AsTable(Separator, _keepEmpty, _style);
    }

    public byte Separator { get; }

    /// <summary>
    /// Whether the header is like that of the scores we write, whose names may have gained an apostrophe.
    /// </summary>
    public bool IsOurCsv { get; }

    protected override string Unit => "line";

    protected override TableSample ReadSample() => Sample;

    protected override IEnumerable<Cells> ReadRows(int[] columns, int reader, int readers)
    {
        bool quoted = Fields.AlwaysQuotes(Separator);
        var blocks = new BlockReader(File.Stream, long.MaxValue, File.BareReturns, quoted ? Separator : default);
        var fields = new Fields(Separator, _keepEmpty, _style);
        var cells = new Cells(Math.Max(Sample.Width, columns.Max() + 1));
        using var block = new NativeArray<byte>(0);
        for (long number = 1; NextBlock(blocks, block, number); )
        {
            for (int at = 0, length; at < block.Length; at += length + 1)
            {
                ReadOnlySpan<byte> rest = block.Span[at..];
                length = quoted ? Fields.RecordLength(rest, Separator) : rest.IndexOf((byte)'\n');
                ReadOnlySpan<byte> line = length >= 0 ? rest[..length] : throw Fault(number, Fields.UnclosedQuote);
                cells.Start(number);
                number += 1 + line.Count((byte)'\n');
                if (Fill(cells, line, fields))
                    yield return cells;
            }
        }
    }

    /// <summary>
    /// Between tabs, an empty cell holds its column only in a table with more than a page and a number.
    /// </summary>
    private static bool KeepsEmpty(TextSample text) =>
        text.Lines is [SampleLine first, ..] && (first.Bytes[0] == '\t' || first.Split((byte)'\t').Length > 2);

    /// <summary>A first line of words for columns shows the separator, even if cells below are empty.</summary>
    private static byte? SeparatorOfHeader(TextSample text)
    {
        foreach (byte separator in text.Lines.Count > 0 ? "\t;,|"u8 : [])
        {
            string[] names = text.Lines[0].Split(separator);
            if (names.Length > 1 && ColumnNames.PagesIn(names).Count > 0 && !names.Any(TextSample.IsNumber))
                return separator;
        }

        return null;
    }

    private bool NextBlock(BlockReader blocks, NativeArray<byte> block, long number)
    {
        try
        {
            return blocks.Next(block);
        }
        catch (BlockException fault)
        {
            throw Fault(number, fault.Message);
        }
    }

    private bool Fill(Cells cells, ReadOnlySpan<byte> line, Fields fields)
    {
        cells.Count = fields.Split(line);
        cells.MayBeComment = Comments.IsEmptyOrComment(line);
        if (cells.Count == 0 || (cells.MayBeComment && !Comments.MayBeName(line) && _style != FieldStyle.Verbatim))
            return false;
        for (int column = 0; column < Math.Min(cells.Count, cells.Width); column++)
            cells.Set(column, fields.Get(line, column));
        return true;
    }
}

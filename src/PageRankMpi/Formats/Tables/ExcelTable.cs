using System.Text;
using ExcelDataReader;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Tables;

/// <summary>A sheet of an Excel workbook.</summary>
/// <param name="sheet">Its name, or null for the one that has a source and a target column, or else the first.</param>
internal sealed class ExcelTable(Machine machine, InputFile file, string? sheet) : Table(machine, file)
{
    private IExcelDataReader? _book;
    private int _sheetIndex;

    public static bool Recognises(InputFile file)
    {
        ReadOnlySpan<byte> head = file.Head;
        if (head is [0xD0, 0xCF, 0x11, 0xE0, ..])
            return true;
        return head.StartsWith("PK\x03\x04"u8)
            && (head.IndexOf("xl/"u8) >= 0 || head.IndexOf("[Content_Types].xml"u8) >= 0);
    }

    public override void Dispose()
    {
        _book?.Dispose();
        base.Dispose();
    }

    protected override TableSample ReadSample()
    {
        // The library asks for Windows-1252 even where it has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        _book = ExcelReaderFactory.CreateReader(Stream);
        List<Sheet> filled = [];
        for (int index = 0; index < _book.ResultsCount; index++, _book.NextResult())
        {
            string name = _book.Name;
            if (FirstOf(RowsOfSheet()) is { Count: > 0 } rows)
                filled.Add(new Sheet(index, name, rows));
        }

        Sheet chosen = Choose(filled);
        _sheetIndex = chosen.Index;
        if (sheet is null && filled.Count > 1)
        {
            Note =
                $"of the sheets {NamesOf(filled)}, only {Printable.Quote(chosen.Name)} is read; "
                + $"{ReadSetting.Sheet} chooses another";
        }
        return new TableSample(File.Name, null, [.. chosen.Rows.Select(WithoutEmptyEnd)]);
    }

    protected override IEnumerable<Cells> ReadRows(int[] columns, int reader, int readers)
    {
        _book!.Reset();
        for (int index = 0; index < _sheetIndex; index++)
            _book.NextResult();
        foreach (Cells cells in RowsOfSheet())
            yield return cells;
    }

    private static string NamesOf(List<Sheet> sheets) =>
        string.Join(", ", sheets.Take(10).Select(one => Printable.Quote(one.Name)));

    private static SampleRow WithoutEmptyEnd(SampleRow row) =>
        row with
        {
            Cells = row.Cells[..(Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1)],
        };

    private Sheet Choose(List<Sheet> filled)
    {
        if (filled.Count == 0)
            throw new InputException($"{File.Name}: found only empty sheets, expected a table");
        if (sheet is null)
        {
            return filled.Find(one =>
                one.Rows.Take(HeaderRow.MostTitleRows).Any(row => ColumnNames.HasUsualEnds(row.Cells))
            ) ?? filled[0];
        }
        return filled.Find(one => one.Name.Equals(sheet, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"{File.Name}: found the sheets {NamesOf(filled)}, expected {Printable.Quote(sheet)} among them"
            );
    }

    /// <summary>The rows of the current sheet that are not empty.</summary>
    private IEnumerable<Cells> RowsOfSheet()
    {
        int width = _book!.FieldCount;
        var cells = new Cells(width);
        for (long number = 1; _book.Read(); number++)
        {
            cells.Start(number);
            bool filled = false;
            for (int column = 0; column < width; column++)
            {
                Set(cells, column, _book.GetValue(column));
                filled |= !cells[column].IsEmpty;
            }

            if (filled)
                yield return cells;
        }
    }

    private static void Set(Cells cells, int column, object? value)
    {
        switch (value)
        {
            case double number:
                cells.Set(column, number);
                break;
            case bool truth:
                cells.Set(column, truth);
                break;
            case DateTime time:
                cells.Set(column, time);
                break;
            default:
                cells.Set(column, (value?.ToString()).AsSpan().Trim());
                break;
        }
    }

    private sealed record Sheet(int Index, string Name, List<SampleRow> Rows);
}

using System.Globalization;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Tables;

/// <summary>One of a table's first rows, with its number in the file.</summary>
internal sealed record SampleRow(long Number, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>The first rows of a table in any format. All ranks have the same, and choose the columns from it.</summary>
/// <param name="Names">The columns' names, or null if no header is known.</param>
internal sealed record TableSample(string File, string[]? Names, List<SampleRow> Rows)
{
    public const int MostRows = 200;

    /// <summary>The number of the row that gave the names, or 0.</summary>
    public long HeaderNumber { get; init; }

    public int Width => Names?.Length ?? Rows.Select(row => row.Cells.Length).DefaultIfEmpty(0).Max();

    public string NameOf(int column) => Names?[column] ?? "";

    public string[] Column(int column) => [.. Rows.Select(row => row[column])];

    /// <summary>The table below one of its rows, which becomes the header.</summary>
    public TableSample Under(int row) =>
        new(File, Rows[row].Cells, Rows[(row + 1)..]) { HeaderNumber = Rows[row].Number };

    /// <summary>The column with a name, or with a number from 1; or -1.</summary>
    public int Find(string choice)
    {
        if (int.TryParse(choice, CultureInfo.InvariantCulture, out int number))
            return number >= 1 && number <= Width ? number - 1 : -1;
        return ColumnNames.Find(Names ?? [], choice);
    }

    /// <summary>A column as a message calls it.</summary>
    public string Describe(int column) =>
        NameOf(column) is { Length: > 0 } name ? $"column {Printable.Quote(name)}" : $"column {column + 1}";

    /// <summary>The error for a table that lacks a column.</summary>
    public InputException Lacks(string expected)
    {
        IEnumerable<string> top = (Names ?? Rows.FirstOrDefault()?.Cells ?? []).Take(20).Select(Printable.Quote);
        return new InputException($"{File}: found the columns {string.Join(", ", top)}, expected {expected}");
    }

    /// <summary>Rank 0's sample, on every rank.</summary>
    public static TableSample Broadcast(ICommunicator world, string file, TableSample? own)
    {
        if (world.Size == 1)
            return own!;
        using var reader = new BinaryReader(new MemoryStream(world.Concatenate<byte>(own?.Pack())));
        string[]? names = reader.ReadBoolean() ? ReadCells() : null;
        List<SampleRow> rows = [];
        for (int count = reader.ReadInt32(); rows.Count < count; )
            rows.Add(new SampleRow(reader.ReadInt64(), ReadCells()));
        return new TableSample(file, names, rows);

        string[] ReadCells() => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
    }

    private byte[] Pack()
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        writer.Write(Names is not null);
        if (Names is not null)
            WriteCells(Names);
        writer.Write(Rows.Count);
        foreach (SampleRow row in Rows)
        {
            writer.Write(row.Number);
            WriteCells(row.Cells);
        }

        return bytes.ToArray();

        void WriteCells(string[] cells)
        {
            writer.Write(cells.Length);
            Array.ForEach(cells, writer.Write);
        }
    }
}

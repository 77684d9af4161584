using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>The formats that hold a link in each row of a table.</summary>
internal static class TableFormats
{
    public static IReadOnlyList<GraphFormat> All { get; } =
    [
        new("edges", [".edges", ".tsv", ".txt", ".el", ".edgelist", ".e"], EdgeListReader.Read, TextWriters.Edges)
        {
            TakesVertices = true,
            TakesParts = true,
            Recognises = file => file.Head.AsSpan().StartsWith(Encoding.UTF8.GetBytes(TextWriters.NoHeaderLine)),
        },
        new("csv", [".csv"], EdgeListReader.Read, TextWriters.Csv) { TakesVertices = true, TakesParts = true },
        Of("parquet", [".parquet"], ParquetTable.Recognises, reading => new ParquetTable(
            reading.Machine,
            reading.File
        )),
        Of("arrow", [".arrow", ".arrows", ".feather"], ArrowTable.Recognises, reading => new ArrowTable(
            reading.Machine,
            reading.File
        )),
        Of(
            "jsonl",
            [".jsonl", ".ndjson"],
            file => JsonTable.Recognises(file, fewestColumns: 2),
            reading => new JsonTable(reading.Machine, reading.File)
        ),
        Of("excel", [".xlsx"], ExcelTable.Recognises, reading => new ExcelTable(
            reading.Machine,
            reading.File,
            reading.Options.Sheet
        )),
    ];

    private static GraphFormat Of(
        string name,
        string[] extensions,
        Func<InputFile, bool> recognises,
        Func<Reading, Table> open
    ) =>
        new(name, extensions, reading => TableLinks.Read(reading, open(reading)))
        {
            TakesVertices = true,
            TakesParts = true,
            Recognises = recognises,
        };
}

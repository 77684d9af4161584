using System.Text.Json;
using PageRankMpi.Formats.Files;
using PageRankMpi.Runtime;
using PageRankMpi.Studies.Reports;

namespace PageRankMpi.Cli.Printing;

internal enum TableFormat
{
    Csv,
    Json,
}

/// <summary>Writes a table for other programs to read.</summary>
internal static class TableFile
{
    /// <summary>The format that a file's name asks for. Standard output gets CSV.</summary>
    /// <param name="expected">The extensions that the verb takes, for the error.</param>
    public static TableFormat FormatOf(string path, string expected) =>
        FileNames.Extension(path) switch
        {
            ".json" => TableFormat.Json,
            ".csv" => TableFormat.Csv,
            _ when path == "-" || FileKinds.IsSpecial(path) => TableFormat.Csv,
            string other => throw new InputException($"{path}: found the extension '{other}', expected {expected}"),
        };

    public static void Write(Table table, OutputFile file, TableFormat format) =>
        file.Write(format == TableFormat.Csv ? table.WriteCsv : stream => WriteJson(table, stream));

    /// <summary>An array with an object for each row.</summary>
    private static void WriteJson(Table table, Stream stream)
    {
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartArray();
            foreach (object?[] row in table.Rows)
            {
                json.WriteStartObject();
                foreach ((string column, object? cell) in table.Columns.Zip(row))
                {
                    if (cell is int or double)
                        json.WriteNumber(column, Convert.ToDouble(cell, provider: null));
                    else
                        json.WriteString(column, (string?)cell);
                }
                json.WriteEndObject();
            }
            json.WriteEndArray();
        }

        stream.Write("\n"u8);
    }
}

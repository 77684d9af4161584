using System.Globalization;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs.Names;
using Parquet;
using Parquet.Schema;

namespace PageRankMpi.Formats.Binary;

/// <summary>Reads a Parquet table of links. The ranks take its row groups in turn.</summary>
internal static class ParquetEdgeReader
{
    public static bool Recognises(InputFile file) =>
        file.Head.AsSpan().StartsWith("PAR1"u8) && file.Head.Contains((byte)0);

    public static Contents Read(Reading reading)
    {
        using var arena = new Arena();
        int readers = reading.File.Length >= 0 ? reading.World.Size : 1;
        ParquetReader? table = null;
        DataField?[] fields = [];
        reading.World.Together(() =>
            Guarded(() =>
            {
                if (reading.World.Rank >= readers)
                    return;
                table = ParquetReader.CreateAsync(arena.Own(reading.File.OpenSeekable())).GetAwaiter().GetResult();
                fields = Columns(reading, table.Schema.GetDataFields());
            })
        );

        bool weighted = reading.UseWeights(reading.World.Broadcast(fields is [_, _, not null]));
        return ListReading.Read(reading, weighted, parts => reading.World.Together(() =>
                Guarded(() =>
                {
                    for (int group = reading.World.Rank; group < table?.RowGroupCount; group += readers)
                    {
                        using ParquetRowGroupReader rows = table.OpenRowGroupReader(group);
                        AddLinks(
                            reading.File.Name,
                            group,
                            [.. fields.Take(weighted ? 3 : 2).Select(field => Cells(rows, field!))],
                            rows.RowCount,
                            parts[0]
                        );
                    }
                })
            ));

        // The library reports damage with exceptions of many types.
        void Guarded(Action read)
        {
            try
            {
                read();
            }
            catch (Exception fault) when (fault is not (InputException or InsufficientMemoryException))
            {
                throw new InputException(
                    $"{reading.File.Name}: the file is cut short or damaged ({Printable.Of(fault.Message)})"
                );
            }
        }
    }

    private static DataField?[] Columns(Reading reading, DataField[] all)
    {
        string[] names = Array.ConvertAll(all, field => field.Name);
        (int source, int target, int weight) = reading.Options.Columns.Find(names, reading.File.Name)
            ?? (
                all.Length is 2 or 3
                    ? (0, 1, all.Length == 3 && all[2].ClrType.IsPrimitive ? 2 : -1)
                    : throw ColumnChoice.NotFound(reading.File.Name, names)
            );
        return [all[source], all[target], weight < 0 ? null : all[weight]];
    }

    private static void AddLinks(string file, int group, Func<int, string?>[] cells, long count, LabelledLinks links)
    {
        for (int row = 0; row < count; row++)
        {
            double weight = 1;
            if (
                cells.Length > 2
                && !(
                    double.TryParse(cells[2](row), CultureInfo.InvariantCulture, out weight) && Reading.IsWeight(weight)
                )
            )
            {
                throw new InputException(
                    $"{file}, row group {group + 1}, row {row + 1}: "
                        + $"found {Printable.Quote(cells[2](row) ?? "null")}, {Reading.ExpectedWeight}"
                );
            }
            links.List.Add(End(0), End(1), weight);

            int End(int column) =>
                cells[column](row) is { Length: > 0 } label
                    ? links.End(Encoding.UTF8.GetBytes(label))
                    : throw new InputException(
                        $"{file}, row group {group + 1}, row {row + 1}: found an empty cell, "
                            + "expected the name of a page"
                    );
        }
    }

    /// <summary>A column's cells as text.</summary>
    private static Func<int, string?> Cells(ParquetRowGroupReader rows, DataField field)
    {
        switch (field.IsArray ? TypeCode.Object : Type.GetTypeCode(field.ClrType))
        {
            case TypeCode.Int16:
                return Numbers<short>();
            case TypeCode.Int32:
                return Numbers<int>();
            case TypeCode.Int64:
                return Numbers<long>();
            case TypeCode.UInt32:
                return Numbers<uint>();
            case TypeCode.UInt64:
                return Numbers<ulong>();
            case TypeCode.Single:
                return Numbers<float>();
            case TypeCode.Double:
                return Numbers<double>();
        }

        if (field.IsArray || (field.ClrType != typeof(string) && field.ClrType != typeof(ReadOnlyMemory<char>)))
        {
            throw new InputException(
                $"the column {Printable.Quote(field.Name)}: found the type {field.ClrType.Name}, "
                    + "expected text or numbers"
            );
        }
        string?[] texts = new string?[rows.RowCount];
        rows.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
        return row => texts[row];

        Func<int, string?> Numbers<T>()
            where T : struct, IFormattable
        {
            (T[] plain, T?[] optional) = field.IsNullable
                ? ([], new T?[rows.RowCount])
                : (new T[rows.RowCount], Array.Empty<T?>());
            (
                field.IsNullable
                    ? rows.ReadAsync(field, optional.AsMemory()).AsTask()
                    : rows.ReadAsync(field, plain.AsMemory()).AsTask()
            )
                .GetAwaiter()
                .GetResult();
            return row => (field.IsNullable ? optional[row] : plain[row])?.ToString(null, CultureInfo.InvariantCulture);
        }
    }
}

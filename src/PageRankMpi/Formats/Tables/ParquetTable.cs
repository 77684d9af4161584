using System.Globalization;
using System.Numerics;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using Type = System.Type;

namespace PageRankMpi.Formats.Tables;

/// <summary>A Parquet file. The ranks take its row groups in turn.</summary>
internal sealed class ParquetTable(Machine machine, InputFile file) : Table(machine, file)
{
    private readonly HashSet<SchemaElement> _halves = [];
    private ParquetReader? _reader;

    /// <summary>Puts one row's value of a column into the cells.</summary>
    private delegate void CellSetter(Cells cells, int row);

    protected override bool IsDivisible => File.Length >= 0;

    private ParquetReader Reader => _reader ??= OpenReader();

    public static bool Recognises(InputFile file) =>
        file.Head.AsSpan().StartsWith("PAR1"u8) && file.Head.Contains((byte)0);

    protected override TableSample ReadSample()
    {
        DataField[] fields = Reader.Schema.GetDataFields();
        long gap = UnclaimedBytes();
        RefuseJoined("PAR1PAR1"u8, gap);

        string[] names = Array.ConvertAll(fields, field =>
            field.MaxRepetitionLevel > 0 ? field.Path.FirstPart! : field.Name
        );
        List<SampleRow> rows = [];
        for (int column = 0; column < fields.Length; column++)
        {
            foreach ((int row, string cell) in FirstCells(column).Index())
            {
                if (row == rows.Count)
                    rows.Add(new SampleRow(row + 1, [.. Enumerable.Repeat("", fields.Length)]));
                rows[row].Cells[column] = cell;
            }
        }

        return new TableSample(File.Name, names, rows);
    }

    protected override IEnumerable<Cells> ReadRows(int[] columns, int reader, int readers)
    {
        DataField[] fields = Reader.Schema.GetDataFields();
        var cells = new Cells(fields.Length);
        long before = 0;
        for (int group = 0; group < Reader.RowGroupCount; group++)
        {
            using ParquetRowGroupReader rows = Reader.OpenRowGroupReader(group);
            if (group % readers == reader && rows.RowCount > 0)
            {
                CellSetter[] setters = Array.ConvertAll(columns, column => Decode(rows, fields[column], column));
                for (int row = 0; row < rows.RowCount; row++)
                {
                    cells.Start(before + row + 1);
                    foreach (CellSetter set in setters)
                        set(cells, row);
                    yield return cells;
                }
            }

            before += rows.RowCount;
        }
    }

    /// <summary>
    /// The library refuses a whole file that has half-precision numbers, so they are shown to it as bytes.
    /// </summary>
    private ParquetReader OpenReader()
    {
        ParquetReader reader = ParquetReader.CreateAsync(Stream).GetAwaiter().GetResult();
        foreach (
            SchemaElement column in reader.Metadata!.Schema.Where(column => column.LogicalType?.FLOAT16 is not null)
        )
        {
            column.LogicalType = null;
            _halves.Add(column);
        }

        return reader;
    }

    /// <summary>A column that cannot be decoded does no harm unless it is chosen, so here it is merely empty.</summary>
    private string[] FirstCells(int column)
    {
        try
        {
            return [.. FirstOf(ReadRows([column], 0, 1)).Select(row => row[column])];
        }
        catch (Exception fault) when (fault is InputException or NotSupportedException or OverflowException)
        {
            return [];
        }
    }

    /// <summary>
    /// The bytes that the footer does not account for: indexes, or a whole file in front of this one.
    /// </summary>
    private long UnclaimedBytes()
    {
        Span<byte> footerLength = stackalloc byte[sizeof(int)];
        Stream.Position = Stream.Length - 8;
        Stream.ReadExactly(footerLength);
        long data = Reader.Metadata!.RowGroups.Sum(group =>
            group.Columns.Sum(chunk => chunk.MetaData?.TotalCompressedSize ?? 0)
        );
        return Stream.Length - 12 - BitConverter.ToInt32(footerLength) - data;
    }

    private CellSetter Decode(ParquetRowGroupReader rows, DataField field, int column)
    {
        Type type = field.ClrType;
        return (field.MaxRepetitionLevel > 0 ? TypeCode.Empty : Type.GetTypeCode(type)) switch
        {
            TypeCode.SByte => Integers<sbyte>(),
            TypeCode.Byte => Integers<byte>(),
            TypeCode.Int16 => Integers<short>(),
            TypeCode.UInt16 => Integers<ushort>(),
            TypeCode.Int32 => Integers<int>(),
            TypeCode.UInt32 => Integers<uint>(),
            TypeCode.Int64 => Integers<long>(),
            TypeCode.UInt64 => Integers<ulong>(),
            TypeCode.Single => Values<float>((cells, value) => cells.Set(column, value)),
            TypeCode.Double => Values<double>((cells, value) => cells.Set(column, value)),
            TypeCode.Boolean => Values<bool>((cells, value) => cells.Set(column, value)),
            TypeCode.DateTime => Values<DateTime>((cells, value) => cells.Set(column, value)),
            TypeCode.Decimal => Values<decimal>(
                (cells, value) => cells.SetDecimal(column, value.ToString(CultureInfo.InvariantCulture))
            ),
            TypeCode.Object when type == typeof(Guid) => Values<Guid>(
                (cells, value) => cells.Set(column, value.ToString())
            ),
            TypeCode.Object when type == typeof(byte[]) || type == typeof(ReadOnlyMemory<byte>) => Bytes(),
            TypeCode.String or TypeCode.Object when type == typeof(string) || type == typeof(ReadOnlyMemory<char>) =>
                Texts(),
            _ => throw new InputException(
                $"{File.Name}: found {(field.MaxRepetitionLevel > 0 ? "lists" : $"the type {type.Name}")} "
                    + $"in the column {Printable.Quote(field.Path.ToString())}, expected text or numbers"
            ),
        };

        CellSetter Texts()
        {
            string?[] texts = new string?[rows.RowCount];
            Wait(rows.ReadAsync(field, texts.AsMemory()));
            return (cells, row) => cells.Set(column, texts[row].AsSpan());
        }

        // Some writers do not mark their text as UTF-8.
        CellSetter Bytes()
        {
            byte[]?[] values = new byte[]?[rows.RowCount];
            Wait(rows.ReadAsync(field, values.AsMemory()));
            if (!_halves.Contains(field.SchemaElement!))
                return (cells, row) => cells.Set(column, values[row].AsSpan());
            return (cells, row) =>
                cells.Set(column, values[row] is { } half ? (double)BitConverter.ToHalf(half) : double.NaN);
        }

        CellSetter Integers<T>()
            where T : struct, IBinaryInteger<T> => Values<T>((cells, value) => cells.SetInteger(column, value));

        CellSetter Values<T>(Action<Cells, T> set)
            where T : struct
        {
            if (!field.IsNullable)
            {
                var plain = new T[rows.RowCount];
                Wait(rows.ReadAsync(field, plain.AsMemory()));
                return (cells, row) => set(cells, plain[row]);
            }

            var optional = new T?[rows.RowCount];
            Wait(rows.ReadAsync(field, optional.AsMemory()));
            return (cells, row) =>
            {
                if (optional[row] is T value)
                    set(cells, value);
            };
        }
    }

    private static void Wait(ValueTask task) => task.AsTask().GetAwaiter().GetResult();
}

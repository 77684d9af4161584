using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Tables;

/// <summary>An Arrow file (which is also Feather, version 2) or stream.</summary>
internal sealed class ArrowTable(Machine machine, InputFile file) : Table(machine, file)
{
    /// <summary>Puts one row's value of an array into a cell.</summary>
    private delegate void CellSetter(Cells cells, int column, int row);

    private bool HasFooter => File.Head.AsSpan().StartsWith("ARROW1"u8);

    public static bool Recognises(InputFile file) =>
        file.Head.AsSpan().StartsWith("ARROW1\0\0"u8)
        || file.Head.AsSpan().StartsWith("FEA1\0"u8)
        || file.Head is [0xFF, 0xFF, 0xFF, 0xFF, _, _, _, 0, _, 0, 0, 0, ..];

    protected override TableSample ReadSample()
    {
        if (File.Head.AsSpan().StartsWith("FEA1"u8))
        {
            throw new InputException(
                $"{File.Name}: found Feather version 1, expected version 2, which is Arrow's file format"
            );
        }
        if (HasFooter)
            RefuseJoined("ARROW1ARROW1"u8, Stream.Length);

        using ArrowStreamReader reader = OpenReader();
        using RecordBatch? first = reader.ReadNextRecordBatch();
        string[] names = [.. reader.Schema.FieldsList.Select(field => field.Name)];
        int[] readable = first is null
            ? []
            : [.. Enumerable.Range(0, names.Length).Where(column => SetterOf(first.Column(column)) is not null)];
        return new TableSample(File.Name, names, FirstOf(ReadRows(readable, 0, 1)));
    }

    protected override IEnumerable<Cells> ReadRows(int[] columns, int reader, int readers)
    {
        using ArrowStreamReader batches = OpenReader();
        long number = 0;
        while (batches.ReadNextRecordBatch() is { } next)
        {
            using RecordBatch batch = next;
            var cells = new Cells(batch.ColumnCount);
            IArrowArray[] arrays = [.. columns.Select(column => batch.Column(column))];
            CellSetter[] setters =
            [
                .. columns.Select(column =>
                    SetterOf(batch.Column(column)) ?? throw Unreadable(batch.Schema.GetFieldByIndex(column))
                ),
            ];
            for (int row = 0; row < batch.Length; row++)
            {
                cells.Start(++number);
                for (int i = 0; i < columns.Length; i++)
                {
                    if (!arrays[i].IsNull(row))
                        setters[i](cells, columns[i], row);
                }

                yield return cells;
            }
        }

        if (!HasFooter && Stream.Position < Stream.Length)
            throw Joined();
    }

    private ArrowStreamReader OpenReader()
    {
        Stream.Position = 0;
        var codecs = new CompressionCodecFactory();
        return HasFooter
            ? new ArrowFileReader(Stream, allocator: null, codecs, leaveOpen: true)
            : new ArrowStreamReader(Stream, allocator: null, codecs, leaveOpen: true);
    }

    private InputException Unreadable(Field field) =>
        new(
            $"{File.Name}: found the type {field.DataType.Name} in the column "
                + $"{Printable.Quote(field.Name)}, expected text or numbers"
        );

    private static CellSetter? SetterOf(IArrowArray array) =>
        array switch
        {
            Int8Array values => Integers(values),
            UInt8Array values => Integers(values),
            Int16Array values => Integers(values),
            UInt16Array values => Integers(values),
            Int32Array values => Integers(values),
            UInt32Array values => Integers(values),
            Int64Array values => Integers(values),
            UInt64Array values => Integers(values),
            HalfFloatArray values => (cells, column, row) => cells.Set(column, (double)values.Values[row]),
            FloatArray values => (cells, column, row) => cells.Set(column, values.Values[row]),
            DoubleArray values => (cells, column, row) => cells.Set(column, values.Values[row]),
            Decimal128Array values => (cells, column, row) => cells.SetDecimal(column, values.GetString(row)),
            BooleanArray values => (cells, column, row) => cells.Set(column, values.GetValue(row) == true),
            StringArray texts => (cells, column, row) => cells.Set(column, texts.GetBytes(row)),
            LargeStringArray texts => (cells, column, row) => cells.Set(column, texts.GetBytes(row)),
            StringViewArray texts => (cells, column, row) => cells.Set(column, texts.GetBytes(row)),
            DictionaryArray codes when SetterOf(codes.Dictionary) is { } set => (cells, column, row) =>
                set(cells, column, CodeAt(codes.Indices, row)),
            _ => null,
        };

    private static CellSetter Integers<T>(PrimitiveArray<T> values)
        where T : struct, IBinaryInteger<T> => (cells, column, row) => cells.SetInteger(column, values.Values[row]);

    private static int CodeAt(IArrowArray codes, int row) =>
        codes switch
        {
            Int8Array values => values.Values[row],
            UInt8Array values => values.Values[row],
            Int16Array values => values.Values[row],
            UInt16Array values => values.Values[row],
            Int32Array values => values.Values[row],
            UInt32Array values => checked((int)values.Values[row]),
            Int64Array values => checked((int)values.Values[row]),
            UInt64Array values => checked((int)values.Values[row]),
            _ => throw new InvalidDataException("a dictionary's codes are not integers"),
        };
}

using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Tables;

/// <summary>A NumPy array of records of 64-bit numbers and text, as scores are written.</summary>
internal sealed partial class NpyTable(Machine machine, InputFile file) : Table(machine, file)
{
    /// <summary>The magic, the version and the length of the header.</summary>
    private const int PrefixBytes = 10;

    private (char Kind, int Bytes)[] _fields = [];
    private long _records;
    private int _start;

    public static bool Recognises(InputFile file) =>
        file.Head is [0x93, ..] && file.Head.AsSpan(1).StartsWith("NUMPY"u8);

    protected override TableSample ReadSample()
    {
        _start = PrefixBytes + BitConverter.ToUInt16(File.Head, PrefixBytes - 2);
        Match header = Header().Match(Encoding.Latin1.GetString(File.Head.AsSpan(PrefixBytes.._start)));
        if (!header.Success)
        {
            throw new InputException(
                $"{File.Name}: found another kind of NumPy array, expected records of text, int64 and float64"
            );
        }

        _fields = [.. header.Groups["type"].Captures.Select(type => FieldOf(type.Value))];
        _records = long.Parse(header.Groups["records"].Value, CultureInfo.InvariantCulture);
        string[] names = [.. header.Groups["name"].Captures.Select(name => name.Value)];
        return new TableSample(File.Name, names, FirstOf(ReadRows([], 0, 1)));
    }

    protected override IEnumerable<Cells> ReadRows(int[] columns, int reader, int readers)
    {
        Stream.Position = _start;
        var buffered = new BufferedStream(Stream);
        byte[] bytes = new byte[_fields.Max(field => field.Bytes)];
        var cells = new Cells(_fields.Length);
        for (long number = 1; number <= _records; number++)
        {
            cells.Start(number);
            for (int column = 0; column < _fields.Length; column++)
            {
                (char kind, int length) = _fields[column];
                buffered.ReadExactly(bytes, 0, length);
                if (kind == 'i')
                    cells.SetInteger(column, BitConverter.ToInt64(bytes));
                else if (kind == 'f')
                    cells.Set(column, BitConverter.ToDouble(bytes));
                else
                    cells.Set(column, Encoding.UTF32.GetString(bytes, 0, length).AsSpan().TrimEnd('\0'));
            }

            yield return cells;
        }
    }

    private static (char Kind, int Bytes) FieldOf(string type) =>
        (type[0], type[0] == 'U' ? 4 * int.Parse(type[1..], CultureInfo.InvariantCulture) : 8);

    [GeneratedRegex(@"'descr': \[(\('(?<name>\w+)', '<(?<type>i8|f8|U[1-9]\d{0,6})'\)(, )?)+\].*\((?<records>\d+),\)")]
    private static partial Regex Header();
}

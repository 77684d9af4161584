using System.Text;
using System.Text.RegularExpressions;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>What <c>numpy.save</c> writes: a magic word, a version, a Python dictionary, and the data.</summary>
internal sealed partial record NpyArray(NumberArray Numbers, long[] Shape, bool ByColumns)
{
    public static NpyArray Parse(ReadOnlyMemory<byte> bytes, string name)
    {
        ReadOnlySpan<byte> start = bytes.Span;
        if (start.Length < 12)
            throw new InvalidDataException($"{name} has no header");
        long end = start[6] == 1 ? 10L + BitConverter.ToUInt16(start[8..]) : 12L + BitConverter.ToUInt32(start[8..]);
        string header = end <= bytes.Length ? Encoding.Latin1.GetString(start[..(int)end]) : "";
        string type = TypeEntry().Match(header).Groups[1].Value;
        if (type is not ['<' or '|', char kind, >= '1' and <= '8'])
        {
            throw new InvalidDataException(
                $"found the type {Printable.Quote(type)} for {name}, expected little-endian real numbers"
            );
        }

        return new NpyArray(
            new NumberArray(bytes[(int)end..], kind == 'b' ? 'u' : kind, type[2] - '0'),
            [.. ShapeEntry().Match(header).Groups[1].Captures.Select(length => long.Parse(length.Value, null))],
            header.Contains("'fortran_order': True", StringComparison.Ordinal)
        );
    }

    [GeneratedRegex("'descr': '([^']*)'")]
    private static partial Regex TypeEntry();

    [GeneratedRegex(@"'shape': \((?:([0-9]{1,18})L?(?:, ?|(?=\))))*\)")]
    private static partial Regex ShapeEntry();
}

/// <summary>Reads a square NumPy array as a matrix, with row = source.</summary>
internal static class NpyReader
{
    public static bool Recognises(InputFile file) =>
        file.Head is [0x93, .. var rest] && rest.AsSpan().StartsWith("NUMPY"u8);

    public static Contents Read(Reading reading) =>
        SerialReading.Read(reading, graph => reading.File.Parsing(() => Read(reading.File, graph)));

    private static void Read(InputFile file, SerialReading graph)
    {
        var array = NpyArray.Parse(InputFile.ReadAll(file.Stream), "the array");
        if (array.Shape is not [<= RowBlock.MaxPages and long rows, long columns] || rows != columns)
        {
            throw new InputException(
                $"{file.Name}: found an array of shape ({string.Join(", ", array.Shape)}), expected a square matrix; "
                    + "save a list of links with numpy.savetxt"
            );
        }

        graph.Pages = rows;
        graph.Notes.Add($"in the matrix, row = source; {ReadSetting.Transpose} reverses that");
        array.Numbers.AddDense(graph, outerIsSource: !array.ByColumns);
    }
}

using System.IO.Compression;
using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Reads a version 5 MAT file: a square sparse matrix, perhaps inside a structure as in the SuiteSparse collection,
/// and a list of as many names. Row = source, except for the G and U that Moler's <c>surfer</c> saves.
/// </summary>
internal sealed class MatReader
{
    private const int HeaderBytes = 128;
    private const int DeepestNesting = 16;
    private const int Matrix = 14;
    private const int Compressed = 15;
    private const int Utf8 = 16;
    private const int Utf32 = 18;
    private const int CellClass = 1;
    private const int StructClass = 2;
    private const int CharClass = 4;
    private const int SparseClass = 5;
    private const int ComplexFlag = 0x800;

    private readonly List<Sparse> _matrices = [];
    private readonly List<(string Name, List<string> Names)> _lists = [];

    public static bool Recognises(InputFile file) =>
        file.Head.AsSpan().StartsWith("MATLAB "u8) && file.Head.Contains((byte)0);

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph => reading.File.Parsing(() =>
            {
                ReadOnlyMemory<byte> rest = InputFile.ReadAll(reading.File.Stream);
                if (rest.Length < HeaderBytes || !rest.Span[124..HeaderBytes].SequenceEqual("\0\u0001IM"u8))
                {
                    throw new InputException(
                        $"{reading.File.Name}: found another kind of MAT file, "
                            + "expected little-endian version 5. In MATLAB, save it with -v7"
                    );
                }
                var reader = new MatReader();
                for (rest = rest[HeaderBytes..]; rest.Length > 0; )
                    reader.ReadVariable(Take(ref rest), null, 0);
                reader.Choose(reading, graph);
            }));

    /// <summary>
    /// The next element. One of up to four bytes shares eight with its tag, and all but compressed ones are padded to
    /// eight.
    /// </summary>
    private static Element Take(ref ReadOnlyMemory<byte> rest)
    {
        uint tag =
            rest.Length >= 8
                ? BitConverter.ToUInt32(rest.Span)
                : throw new InvalidDataException("an element is cut off");
        (uint type, long length, int start) =
            tag >> 16 != 0 ? (tag & 0xFFFF, tag >> 16, 4) : (tag, BitConverter.ToUInt32(rest.Span[4..]), 8);
        if (start + length > rest.Length)
        {
            throw new InvalidDataException(
                $"found an element of {length:N0} bytes, expected at most the {rest.Length - start:N0} that are left"
            );
        }
        var element = new Element((int)type, rest.Slice(start, (int)length));
        rest = rest[(int)Math.Min(rest.Length, type == Compressed ? start + length : (start + length + 7) & -8)..];
        return element;
    }

    /// <summary>
    /// Notes any sparse matrix or list of names in an element. Returns its rows of text, if it is text.
    /// </summary>
    private List<string>? ReadVariable(Element element, string? field, int depth)
    {
        ReadOnlyMemory<byte> rest = element.Bytes;
        if (depth > DeepestNesting)
            throw new InvalidDataException($"variables are nested over {DeepestNesting} deep");
        if (element.Type == Compressed)
        {
            using var packed = new ZLibStream(new MemoryStream(rest.ToArray()), CompressionMode.Decompress);
            rest = InputFile.ReadAll(packed);
            return ReadVariable(Take(ref rest), field, depth + 1);
        }

        if (
            element.Type != Matrix
            || rest.IsEmpty
            || (int)(uint)Take(ref rest).Numbers[0] is int flags
                && (flags & 0xFF) is not (CellClass or StructClass or CharClass or SparseClass)
        )
        {
            return null;
        }
        NumberArray size = Take(ref rest).Numbers;
        string own = Encoding.UTF8.GetString(Take(ref rest).Bytes.Span);
        string name = field ?? own;
        List<string>? texts = null;
        if ((flags & 0xFF) == SparseClass && (flags & ComplexFlag) == 0 && size[0] == size[1])
        {
            _matrices.Add(
                new Sparse(
                    name,
                    size.Index(0, 0, RowBlock.MaxPages),
                    Take(ref rest).Numbers,
                    Take(ref rest).Numbers,
                    Take(ref rest).Numbers
                )
            );
        }
        else if ((flags & 0xFF) == CharClass)
        {
            texts = RowsOf(Take(ref rest), size.Index(0, 0, element.Bytes.Length));
        }
        else if ((flags & 0xFF) == StructClass)
        {
            ReadFields(rest, depth);
        }
        for (texts = (flags & 0xFF) == CellClass ? [] : texts; (flags & 0xFF) == CellClass && rest.Length > 0; )
            texts!.Add(ReadVariable(Take(ref rest), "", depth + 1) is [string text] ? text : "");
        if (texts is not null && name.Length > 0)
            _lists.Add((name, texts));
        return texts;
    }

    private void ReadFields(ReadOnlyMemory<byte> rest, int depth)
    {
        int width = Take(ref rest).Numbers.Index(0, 1, 4096);
        for (
            ReadOnlyMemory<byte> names = Take(ref rest).Bytes;
            names.Length >= width && rest.Length > 0;
            names = names[width..]
        )
        {
            ReadVariable(Take(ref rest), Encoding.UTF8.GetString(names.Span[..width].TrimEnd((byte)0)), depth + 1);
        }
    }

    /// <summary>A character matrix is stored by columns, and padded with spaces.</summary>
    private static List<string> RowsOf(Element text, int rows)
    {
        Encoding encoding = text.Type switch
        {
            Utf8 => Encoding.UTF8,
            Utf32 => Encoding.UTF32,
            1 or 2 => Encoding.Latin1,
            _ => Encoding.Unicode,
        };
        string all = encoding.GetString(text.Bytes.Span);
        return rows == 1
            ? [all]
            :
            [
                .. Enumerable
                    .Range(0, rows)
                    .Select(row =>
                        string.Concat(Enumerable.Range(0, all.Length / rows).Select(column => all[column * rows + row]))
                            .TrimEnd()
                    ),
            ];
    }

    private void Choose(Reading reading, SerialReading graph)
    {
        string? wanted = reading.Options.Variable;
        Sparse matrix = (
            wanted is null && _matrices.Count == 1 ? _matrices[0] : _matrices.Find(one => one.Name == (wanted ?? "A"))
        )
            ?? throw new InputException(
                _matrices.Count == 0
                    ? $"{reading.File.Name}: found no real, square, sparse matrix, expected one; in MATLAB, "
                        + "save sparse(A)"
                    : $"{reading.File.Name}: found the sparse matrices "
                        + $"{Printable.Of(string.Join(", ", _matrices.Select(one => one.Name)))}, expected one; "
                        + $"{ReadSetting.Variable} chooses"
            );
        var names = _lists.Find(list => list.Names.Count == matrix.Pages);
        bool surfer = matrix.Name == "G" && names.Name == "U";
        graph.Notes.Add(
            $"the links are {Printable.Of(matrix.Name)}, with "
                + $"{(surfer ? "column = source as surfer saves it" : "row = source")}; "
                + $"{ReadSetting.Transpose} reverses that"
        );
        graph.Pages = matrix.Pages;
        graph.FirstLabel = 1;
        NumberArray.AddCompressed(graph, matrix.Pointers, matrix.Rows, matrix.Values, outerIsSource: surfer);
        if (names.Names is not null)
            graph.TryName(names.Names.Select(Encoding.UTF8.GetBytes));
    }

    private sealed record Sparse(string Name, int Pages, NumberArray Rows, NumberArray Pointers, NumberArray Stored)
    {
        /// <summary>MATLAB tags the bytes of a logical matrix as doubles.</summary>
        public NumberArray Values =>
            Stored.Length < Pointers[Pages] && Stored.Bytes.Length >= Pointers[Pages]
                ? Stored with
                {
                    Kind = 'u',
                    Size = 1,
                }
                : Stored;
    }

    private readonly record struct Element(int Type, ReadOnlyMemory<byte> Bytes)
    {
        public NumberArray Numbers =>
            Type is >= 1 and <= 13
                ? new(Bytes, " iuiuiuf f  iu"[Type], "01122444181188"[Type] - '0')
                : new(Bytes, ' ', 1);
    }
}

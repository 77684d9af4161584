using System.IO.Compression;
using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>Finds the variables of a MAT file of version 5 to 7, which is a tree of tagged elements.</summary>
internal sealed class Mat5File
{
    public const int HeaderBytes = 128;

    // The types of elements.
    private const int Matrix = 14;
    private const int Compressed = 15;
    private const int Utf8 = 16;
    private const int Utf32 = 18;

    // The classes of matrices.
    private const int CellClass = 1;
    private const int StructClass = 2;
    private const int CharClass = 4;
    private const int SparseClass = 5;
    private const int LastNumericClass = 15;
    private const int ComplexFlag = 0x800;

    private readonly MatVariables _found = new();

    public static MatVariables Read(ReadOnlyMemory<byte> bytes)
    {
        var file = new Mat5File();
        for (ReadOnlyMemory<byte> rest = bytes[HeaderBytes..]; rest.Length > 0; )
            file.ReadVariable(Take(ref rest), null, 0);
        return file._found;
    }

    /// <summary>
    /// The next element. One of up to four bytes shares eight with its tag, and all but compressed ones are padded to
    /// eight.
    /// </summary>
    private static Element Take(ref ReadOnlyMemory<byte> rest)
    {
        if (rest.Length < 8)
            throw new InvalidDataException("an element is cut off");
        uint tag = BitConverter.ToUInt32(rest.Span);
        bool isSmall = tag >> 16 != 0;
        int type = (int)(tag & 0xFFFF);
        int start = isSmall ? 4 : 8;
        long length = isSmall ? tag >> 16 : BitConverter.ToUInt32(rest.Span[4..]);
        if (start + length > rest.Length)
        {
            throw new InvalidDataException(
                $"found an element of {length:N0} bytes, expected at most the {rest.Length - start:N0} that are left"
            );
        }

        var element = new Element(type, rest.Slice(start, (int)length));
        long end = type == Compressed ? start + length : (start + length + 7) & -8;
        rest = rest[(int)Math.Min(rest.Length, end)..];
        return element;
    }

    /// <summary>Notes any matrix or list of names in an element. Returns its text, if it is one row of text.</summary>
    private string? ReadVariable(Element element, string? field, int depth)
    {
        MatVariables.CheckDepth(depth);
        ReadOnlyMemory<byte> rest = element.Bytes;
        if (element.Type == Compressed)
        {
            using var packed = new ZLibStream(new MemoryStream(rest.ToArray()), CompressionMode.Decompress);
            rest = InputFile.ReadAll(packed);
            return ReadVariable(Take(ref rest), field, depth + 1);
        }

        if (element.Type != Matrix || rest.IsEmpty)
            return null;
        int flags = (int)(uint)Take(ref rest).Numbers[0];
        int kind = flags & 0xFF;
        if (kind is not (CellClass or StructClass or (>= CharClass and <= LastNumericClass)))
            return null;
        NumberArray size = Take(ref rest).Numbers;
        string own = Encoding.UTF8.GetString(Take(ref rest).Bytes.Span);
        string name = field ?? own;
        bool isRealSquare = (flags & ComplexFlag) == 0 && size.Length == 2 && size[0] == size[1];
        switch (kind)
        {
            case CharClass:
                return ReadText(name, size, Take(ref rest));
            case StructClass:
                ReadFields(rest, depth);
                break;
            case CellClass:
                ReadCells(name, rest, depth);
                break;
            case SparseClass when isRealSquare:
                ReadSparse(name, size.Index(0, 0, RowBlock.MaxPages), rest);
                break;
            case > SparseClass when isRealSquare && size[0] > 1:
                NumberArray entries = Take(ref rest).Numbers;
                int pages = size.Index(0, 0, RowBlock.MaxPages);
                _found.Matrices.Add(new MatMatrix(name, pages, IsSparse: false, entries.AddDense));
                break;
        }

        return null;
    }

    private void ReadSparse(string name, int pages, ReadOnlyMemory<byte> rest)
    {
        NumberArray rows = Take(ref rest).Numbers;
        NumberArray pointers = Take(ref rest).Numbers;
        NumberArray stored = Take(ref rest).Numbers;
        _found.Matrices.Add(new MatMatrix(name, pages, IsSparse: true, AddLinks));

        void AddLinks(SerialReading graph, bool columnIsSource)
        {
            // MATLAB tags the bytes of a logical matrix as doubles.
            bool isLogical = stored.Length < pointers[pages] && stored.Bytes.Length >= pointers[pages];
            NumberArray values = isLogical ? new NumberArray(stored.Bytes, 'u', 1) : stored;
            NumberArray.AddCompressed(graph, pointers, rows, values, columnIsSource);
        }
    }

    private string? ReadText(string name, NumberArray size, Element text)
    {
        Encoding encoding = text.Type switch
        {
            Utf8 => Encoding.UTF8,
            Utf32 => Encoding.UTF32,
            1 or 2 => Encoding.Latin1,
            _ => Encoding.Unicode,
        };

        // Decoding UTF-16 would spoil the halves of an emoji, which stand a column apart.
        string all =
            encoding == Encoding.Unicode
                ? new NumberArray(text.Bytes, 'u', 2).AsText()
                : encoding.GetString(text.Bytes.Span);
        int rows = size.Index(0, 0, RowBlock.MaxPages);
        long columns = (long)size[1];
        if (name.Length > 0 && rows <= all.Length)
            _found.Texts.Add(new MatTexts(name, rows, () => MatVariables.RowsOf(all, rows, columns)));
        return rows == 1 ? all : null;
    }

    private void ReadCells(string name, ReadOnlyMemory<byte> rest, int depth)
    {
        List<string> texts = [];
        while (rest.Length > 0)
            texts.Add(ReadVariable(Take(ref rest), "", depth + 1) ?? "");
        if (name.Length > 0)
            _found.Texts.Add(new MatTexts(name, texts.Count, () => texts));
    }

    private void ReadFields(ReadOnlyMemory<byte> rest, int depth)
    {
        int width = Take(ref rest).Numbers.Index(0, 1, 4096);
        ReadOnlyMemory<byte> names = Take(ref rest).Bytes;
        for (; names.Length >= width && rest.Length > 0; names = names[width..])
            ReadVariable(Take(ref rest), Encoding.UTF8.GetString(names.Span[..width].TrimEnd((byte)0)), depth + 1);
    }

    private readonly record struct Element(int Type, ReadOnlyMemory<byte> Bytes)
    {
        public NumberArray Numbers =>
            Type is >= 1 and <= 13
                ? new(Bytes, " iuiuiuf f  iu"[Type], "01122444181188"[Type] - '0')
                : new(Bytes, ' ', 1);
    }
}

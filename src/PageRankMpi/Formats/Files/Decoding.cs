using System.IO.Compression;
using System.Text;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace PageRankMpi.Formats.Files;

/// <summary>Undoes compression and wide encodings, as a stream's first bytes reveal them.</summary>
internal static class Decoding
{
    // For a host that was not built with PageRankMpi.props. It is too late if that host has used gzip already.
    static Decoding() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    /// <summary>The next layer of a stream, or null if it is UTF-8 or binary as it stands.</summary>
    public static Stream? Unwrap(PeekedStream stream) =>
        stream.Head switch
        {
            [0x1F, 0x8B, ..] => new GZipStream(stream, CompressionMode.Decompress),
            [0x78, 0x9C, ..] => new ZLibStream(stream, CompressionMode.Decompress),
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, ..] => BZip2Stream.Create(
                stream,
                SharpCompress.Compressors.CompressionMode.Decompress,
                decompressConcatenated: true
            ),
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => new XZStream(stream),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => new ZstdSharp.DecompressionStream(
                stream,
                checkEndOfStream: true,
                leaveOpen: false
            ),
            _ when TarContents.Recognises(stream.Head) => null,
            [0, 0, 0xFE, 0xFF, ..] => ToUtf8(stream, new UTF32Encoding(bigEndian: true, byteOrderMark: false)),
            [0xFF, 0xFE, 0, 0, ..] => ToUtf8(stream, Encoding.UTF32),
            [0xFF, 0xFE, ..] or [>= 9 and < 127, 0, >= 9 and < 127, 0, >= 9 and < 127, 0, ..] => ToUtf8(
                stream,
                Encoding.Unicode
            ),
            [0xFE, 0xFF, ..] or [0, >= 9 and < 127, 0, >= 9 and < 127, 0, >= 9 and < 127, ..] => ToUtf8(
                stream,
                Encoding.BigEndianUnicode
            ),
            _ => null,
        };

    /// <summary>Null for the Unicode encodings, which are recognised without being named.</summary>
    public static Stream? FromCodePage(Stream stream, string name)
    {
        if (name.StartsWith("utf", StringComparison.OrdinalIgnoreCase))
            return null;
        Encoding codePage = CodePage(name)
            ?? throw new InputException(
                $"{ReadSetting.Encoding}: found {Printable.Quote(name)}, "
                    + "expected a code page such as windows-1251, gbk or shift_jis"
            );
        return ToUtf8(stream, codePage);
    }

    /// <summary>
    /// Null for Unicode and for unknown names. Latin-1 is taken as Windows-1252, as browsers take it.
    /// </summary>
    public static Encoding? CodePage(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(
            name.ToLowerInvariant() is "latin1" or "latin-1" or "iso-8859-1" ? "windows-1252" : name
        );

    /// <summary>Whether a zip file is a document of its own, such as a workbook, and no mere wrapping.</summary>
    public static bool IsDocument(ZipArchive zip) =>
        zip.Entries.Any(entry => entry.FullName is "[Content_Types].xml" or "xl/workbook.xml" or "mimetype");

    /// <summary>The one file of data in an archive. Folders, read-me files and what macOS adds do not count.</summary>
    public static ZipArchiveEntry OnlyEntry(ZipArchive zip, string name)
    {
        ZipArchiveEntry[] files = [.. zip.Entries.Where(entry => FileNames.MayHoldGraph(entry.FullName))];
        return files.Length == 1
            ? files[0]
            : throw new InputException(
                $"{name}: found {files.Length} files in the archive "
                    + $"({string.Join(", ", files.Take(5).Select(entry => Printable.Quote(entry.FullName)))}), "
                    + "expected one graph; unzip it"
            );
    }

    private static Stream ToUtf8(Stream stream, Encoding encoding) =>
        Encoding.CreateTranscodingStream(stream, encoding, new UTF8Encoding(false));
}

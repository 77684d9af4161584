using System.IO.Compression;
using System.Text;

namespace PageRankMpi.Formats.Files;

/// <summary>Undoes compression and wide encodings, as a stream's first bytes reveal them.</summary>
internal static class Decoding
{
    // Without this, a gzip file that was cut short reads as a shorter graph.
    static Decoding() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    /// <summary>The next layer of a stream, or null if it is UTF-8 or binary as it stands.</summary>
    public static Stream? Unwrap(PeekedStream stream) => stream.Head switch
    {
        [0x1F, 0x8B, ..] => new GZipStream(stream, CompressionMode.Decompress),
        [0xFF, 0xFE, 0, 0, ..] => ToUtf8(stream, Encoding.UTF32),
        [0xFF, 0xFE, ..] or [>= 9 and < 127, 0, >= 9 and < 127, 0, >= 9 and < 127, 0, ..] => ToUtf8(stream, Encoding.Unicode),
        [0xFE, 0xFF, ..] or [0, >= 9 and < 127, 0, >= 9 and < 127, 0, >= 9 and < 127, ..] => ToUtf8(stream, Encoding.BigEndianUnicode),
        _ => null,
    };

    private static Stream ToUtf8(Stream stream, Encoding encoding) => Encoding.CreateTranscodingStream(stream, encoding, new UTF8Encoding(false));
}

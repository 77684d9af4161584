namespace PageRankMpi.Formats.Text;

/// <summary>
/// A fault at an offset in a block of text. Whoever knows the block's place turns it into a line number.
/// </summary>
internal sealed class BlockException(int offset, string problem) : Exception(problem)
{
    public int Offset { get; } = offset;
}

/// <summary>Cuts a stream into blocks of whole lines, small enough to be parsed from cache.</summary>
/// <param name="quotedSeparator">If not 0, a line may go on inside a quoted field that follows this separator.</param>
internal sealed class BlockReader(Stream stream, long limit, bool bareReturns, byte quotedSeparator = 0)
{
    public const int LongestLine = 64 << 20;
    private const int BlockBytes = 256 << 10;

    private byte[] _rest = [];
    private long _left = limit;

    /// <summary>The lines in the blocks returned so far.</summary>
    public long Lines { get; private set; }

    /// <summary>Fills a block, which then ends in a line feed. Returns false at the end.</summary>
    public bool Next(NativeArray<byte> block)
    {
        block.Resize(0);
        block.AddRange(_rest);
        int end = 0;
        while (end == 0 && _left > 0)
        {
            int filled = (int)block.Length;
            int wanted = (int)Math.Min(_left, Math.Max(BlockBytes, filled));
            if (filled >= LongestLine)
            {
                throw new BlockException(
                    0,
                    $"found a line or a quoted field of over {LongestLine >> 20} MiB, expected a shorter one"
                );
            }
            block.Resize(filled + wanted);
            int read = stream.ReadAtLeast(block.Slice(filled, wanted), wanted, throwOnEndOfStream: false);
            _left = read < wanted ? 0 : _left - read;
            block.Resize(filled + read);
            if (bareReturns)
                block.Span.Replace((byte)'\r', (byte)'\n');
            end = EndOfLastLine(block.Span);
        }

        if (_left == 0 && block.Length > 0)
        {
            if (block[block.Length - 1] != '\n')
                block.Add((byte)'\n');
            end = (int)block.Length;
        }

        _rest = block.Span[end..].ToArray();
        block.Resize(end);
        Lines += block.Span.Count((byte)'\n');
        return end > 0;
    }

    private int EndOfLastLine(ReadOnlySpan<byte> text)
    {
        if (quotedSeparator == 0 || !text.Contains((byte)'"'))
            return text.LastIndexOf((byte)'\n') + 1;
        int end = 0;
        while (Fields.RecordLength(text[end..], quotedSeparator) is >= 0 and int length)
            end += length + 1;
        return end;
    }
}

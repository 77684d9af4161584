using System.IO.Hashing;

namespace PageRankMpi.Formats.Files;

/// <summary>A stream whose first bytes can be looked at before it is read, and whose faults name the file.</summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream _inner;
    private readonly string _name;
    private readonly uint? _checksum;
    private readonly Crc32? _crc;
    private long _position;

    /// <param name="checksum">
    /// The CRC-32 that the whole must have, where the inner stream does not check its own.
    /// </param>
    public PeekedStream(Stream inner, string name, int headBytes, uint? checksum = null)
    {
        _inner = inner;
        _name = name;
        _checksum = checksum;
        _crc = checksum is null ? null : new Crc32();
        byte[] head = new byte[headBytes];
        int length = 0;
        while (length < headBytes && ReadInner(head.AsSpan(length)) is > 0 and int read)
            length += read;
        Head = head[..length];
    }

    public byte[] Head { get; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => _position;
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        int count =
            _position >= Head.Length ? ReadInner(buffer) : Math.Min(buffer.Length, Head.Length - (int)_position);
        if (_position < Head.Length)
            Head.AsSpan((int)_position, count).CopyTo(buffer);
        _position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _inner.Dispose();
        base.Dispose(disposing);
    }

    private int ReadInner(Span<byte> buffer)
    {
        if (buffer.IsEmpty)
            return 0;
        try
        {
            int read = _inner.Read(buffer);
            _crc?.Append(buffer[..read]);
            return read == 0 && _crc?.GetCurrentHashAsUInt32() != _checksum
                ? throw new InvalidDataException("it does not match its checksum")
                : read;
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            // Decompressors report damage with exceptions of many types.
            throw new InputException($"{_name}: the file is cut short or damaged ({fault.Message.TrimEnd('.')})");
        }
    }
}

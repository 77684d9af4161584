using System.IO.Hashing;
using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Files;

/// <summary>A stream whose first bytes can be looked at before it is read, and whose faults name the file.</summary>
internal sealed class PeekedStream : ForwardStream
{
    private readonly Stream _inner;
    private readonly string _name;
    private readonly uint? _checksum;
    private readonly Crc32? _crc;
    private readonly MemoryWatch? _watch = MemoryWatch.Current;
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
        Peek(headBytes);
    }

    public byte[] Head { get; private set; } = [];

    /// <summary>The xz decoder needs it.</summary>
    public override long Position
    {
        get => _position;
        set => throw new NotSupportedException();
    }

    /// <summary>
    /// Makes <see cref="Head"/> so long, if the stream is. Nothing beyond the head may have been read.
    /// </summary>
    public void Peek(int headBytes)
    {
        byte[] head = new byte[headBytes];
        Head.CopyTo(head, 0);
        int length = Head.Length;
        while (length < headBytes && ReadInner(head.AsSpan(length)) is > 0 and int read)
            length += read;
        Head = head[..length];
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

    protected override void Dispose(bool disposing)
    {
        _inner.Dispose();
        base.Dispose(disposing);
    }

    private int ReadInner(Span<byte> buffer)
    {
        if (buffer.IsEmpty)
            return 0;
        _watch?.Check();
        try
        {
            int read = _inner.Read(buffer);
            if (_inner is FileStream and not WatchedFile)
                _watch?.Count(read);
            _crc?.Append(buffer[..read]);
            return read == 0 && _crc?.GetCurrentHashAsUInt32() != _checksum
                ? throw new InvalidDataException("it does not match its checksum")
                : read;
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            // Decompressors report damage with exceptions of many types.
            throw FileNames.Damaged(_name, fault);
        }
    }
}

namespace PageRankMpi.Formats.Files;

/// <summary>A stream whose first bytes can be looked at before it is read, and whose faults name the file.</summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream _inner;
    private readonly string _name;
    private int _served;

    public PeekedStream(Stream inner, string name, int headBytes)
    {
        (_inner, _name) = (inner, name);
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

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(Span<byte> buffer)
    {
        if (_served == Head.Length)
            return ReadInner(buffer);
        int count = Math.Min(buffer.Length, Head.Length - _served);
        Head.AsSpan(_served, count).CopyTo(buffer);
        _served += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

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
        try
        {
            return _inner.Read(buffer);
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            // Decompressors report damage with exceptions of many types.
            throw new InputException($"{_name}: the file is cut short or damaged ({fault.Message.TrimEnd('.')})");
        }
    }
}

using System.Runtime.CompilerServices;

namespace PageRankMpi.Formats.Files;

/// <summary>Buffers UTF-8 text and numbers. With no stream it keeps everything.</summary>
internal sealed class TextOutput(Stream? stream = null)
{
    private byte[] _buffer = new byte[1 << 16];

    public int Length { get; set; }

    public Span<byte> Written => _buffer.AsSpan(0, Length);

    public TextOutput Add(ReadOnlySpan<byte> text)
    {
        text.CopyTo(Room(text.Length));
        Length += text.Length;
        return this;
    }

    /// <summary>Adds text in double quotes, doubling those within it.</summary>
    public TextOutput AddQuoted(ReadOnlySpan<byte> text)
    {
        Add('"');
        foreach (byte letter in text)
            Add(letter == '"' ? "\"\""u8 : [letter]);
        return Add('"');
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TextOutput Add(char letter)
    {
        Room(1)[0] = (byte)letter;
        Length++;
        return this;
    }

    public TextOutput Add(long number)
    {
        int length = DecimalDigits.Write(number, Room(DecimalDigits.Room));
        Length += length;
        return this;
    }

    /// <summary>Adds the fewest digits that read back as the same double.</summary>
    public TextOutput Add(double number)
    {
        int length = ShortestDouble.Write(number, Room(ShortestDouble.Room));
        Length += length;
        return this;
    }

    public void Flush()
    {
        stream?.Write(Written);
        Length = 0;
    }

    /// <summary>At least so many bytes after the text. Whoever fills them then raises <see cref="Length"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Room(int bytes)
    {
        if (Length + bytes > _buffer.Length)
            MakeRoom(bytes);
        return _buffer.AsSpan(Length);
    }

    private void MakeRoom(int bytes)
    {
        if (stream is not null)
            Flush();
        if (Length + bytes > _buffer.Length)
            Array.Resize(ref _buffer, Math.Max(Length + bytes, 2 * _buffer.Length));
    }
}

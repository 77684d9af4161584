using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Reads WebGraph's instantaneous codes. A little-endian stream has the lowest bit of each byte and number first.
/// Faults are <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class BitReader(Stream stream, bool littleEndian)
{
    private const int LongestCode = 56;

    private readonly byte[] _buffer = new byte[1 << 16];
    private int _at;
    private int _filled;
    private int _held;

    /// <summary>The bits not yet read, from the top down.</summary>
    private ulong _bits;

    /// <summary>The bytes of the stream that come before the buffer.</summary>
    private long _passed;

    /// <summary>The bits before the next one.</summary>
    public long Position => 8 * (_passed + _at) - _held;

    public void Seek(long bit)
    {
        long at = bit / 8 - _passed;
        if (at < 0 || at >= _filled)
        {
            stream.Position = _passed = bit / 8;
            at = _filled = 0;
        }
        _at = (int)at;
        _bits = 0;
        _held = 0;
        Bits(bit % 8);
    }

    public long Bits(long count)
    {
        if (count > LongestCode)
            throw new InvalidDataException("a number is too large");
        if (count > _held)
            Fill((int)count);
        ulong all = littleEndian
            ? Mirrored(BinaryPrimitives.ReverseEndianness(_bits))
            : _bits >> 1 >> (63 - (int)count);
        long value = (long)all & ((1L << (int)count) - 1);
        _bits = _bits << (int)count;
        _held = _held - (int)count;
        return value;
    }

    public long Unary()
    {
        long zeros = 0;
        for (; _bits == 0; Fill(1))
        {
            zeros = zeros + _held;
            _held = 0;
        }
        int lead = BitOperations.LeadingZeroCount(_bits);
        _bits = _bits << lead << 1;
        _held = _held - lead - 1;
        return zeros + lead;
    }

    public long Gamma() => WithLeadingOne(Unary()) - 1;

    public long Delta() => WithLeadingOne(Gamma()) - 1;

    /// <summary>The number of k-bit digits in unary, then the place within that range in minimal binary.</summary>
    public long Zeta(int k)
    {
        long digits = Unary();
        long value = Bits(digits * k + k - 1);
        long lowest = 1L << (int)(digits * k);
        return (value < lowest ? value + lowest : 2 * value + Bits(1)) - 1;
    }

    /// <summary>Reverses the bits within each byte.</summary>
    private static ulong Mirrored(ulong bytes)
    {
        bytes = ((bytes >> 1) & 0x5555555555555555) | ((bytes & 0x5555555555555555) << 1);
        bytes = ((bytes >> 2) & 0x3333333333333333) | ((bytes & 0x3333333333333333) << 2);
        return ((bytes >> 4) & 0x0F0F0F0F0F0F0F0F) | ((bytes & 0x0F0F0F0F0F0F0F0F) << 4);
    }

    private long WithLeadingOne(long count) => Bits(count) | (1L << (int)count);

    private void Fill(int needed)
    {
        for (; _held <= 56 && (_at < _filled || Refill()); _held += 8)
            _bits |= (ulong)_buffer[_at++] << (56 - _held);
        if (_held < needed)
            throw new InvalidDataException("the file ends too soon");
    }

    private bool Refill()
    {
        _at = 0;
        _passed += _filled;
        _filled = stream.Read(_buffer);
        int words = littleEndian ? (_filled + 7) / 8 : 0;
        foreach (ref ulong word in MemoryMarshal.Cast<byte, ulong>(_buffer.AsSpan())[..words])
            word = Mirrored(word);
        return _filled > 0;
    }
}

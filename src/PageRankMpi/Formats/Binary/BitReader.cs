using System.Numerics;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Reads WebGraph's instantaneous codes, most significant bit first. Faults are <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class BitReader(Stream stream)
{
    private const int LongestCode = 56;

    private readonly byte[] _buffer = new byte[1 << 16];
    private int _at;
    private int _filled;
    private int _held;

    /// <summary>The bits not yet read, from the top down.</summary>
    private ulong _bits;

    public long Bits(long count)
    {
        if (count > LongestCode)
            throw new InvalidDataException("a number is too large");
        if (count > _held)
            Fill((int)count);
        long value = count == 0 ? 0 : (long)(_bits >> (64 - (int)count));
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
        _filled = stream.Read(_buffer);
        return _filled > 0;
    }
}

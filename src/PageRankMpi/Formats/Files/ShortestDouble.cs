using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static PageRankMpi.Formats.Files.DecimalDigits;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// The fewest digits that read back as the same double, spelt as .NET spells them, by Giulietti's Schubfach method.
/// The reals that round to v = c·2^q form an interval of width 2^q. With 10^k ≤ 2^q &lt; 10^(k+1), it holds at most one
/// multiple of 10^(k+1), which is then the answer, and at least one of 10^k, of which the nearest to v is.
/// </summary>
internal static class ShortestDouble
{
    /// <summary>The room that <see cref="Write"/> needs. It may scribble on all of it.</summary>
    public const int Room = 32;

    private const int FractionBits = 52;
    private const ulong Hidden = 1UL << FractionBits;

    private const ulong SixteenDigits = EightDigits * EightDigits;

    /// <summary>The leading 128 bits of 10⁰, 10¹ and so on, rounded up.</summary>
    private static readonly UInt128[] Powers = LeadingBitsOfPowers(96);

    /// <summary>Returns the length of the text.</summary>
    public static int Write(double value, Span<byte> text)
    {
        if (value is > 1e-75 and < 1e15 && Digits(value, out int k) is > 0 and var digits)
            return Spell(digits, k, text[..Room]);
        value.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        return length;
    }

    /// <summary>
    /// The 16 or 17 digits d of the decimal d·10^k. It is 0 for a power of two, whose interval is lopsided, and when
    /// two decimals are equally near: those are left to .NET, whose choice is the one to match.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Digits(double value, out int k)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong c = Hidden | (bits & (Hidden - 1));
        int q = (int)(bits >> FractionBits) - 1075;
        k = (q * 1_262_611) >> 22; // ⌊q log₁₀ 2⌋
        int shift = q + ((-k * 1_741_647) >> 19) + 1; // q + ⌊−k log₂ 10⌋ + 1

        // The interval's ends and v itself, in quarters of 10^k.
        UInt128 power = Powers[-k];
        ulong lower = Scaled(power, (4 * c - 2) << shift) + (c & 1);
        ulong middle = Scaled(power, (4 * c) << shift);
        ulong upper = Scaled(power, (4 * c + 2) << shift) - (c & 1);
        if (c == Hidden || (middle & 3) == 2)
            return 0;

        ulong nearest = (middle + 2) / 4;
        ulong shorter = upper / 40 * 10;
        ulong isInside = (ulong)((long)(lower - 1 - 4 * shorter) >> 63);
        return nearest ^ ((nearest ^ shorter) & isInside);
    }

    /// <summary>The product over 2¹²⁸, with its last bit set if it is not exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scaled(UInt128 power, ulong factor)
    {
        ulong carried = Math.BigMul((ulong)power, factor, out _);
        ulong whole = Math.BigMul((ulong)(power >> 64), factor, out ulong fraction);
        fraction += carried;
        whole += fraction < carried ? 1UL : 0UL;
        return whole | (fraction > 1 ? 1UL : 0UL);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Spell(ulong digits, int k, Span<byte> text)
    {
        bool isShort = digits < SixteenDigits;
        digits *= isShort ? 10UL : 1UL;
        int exponent = k + (isShort ? 15 : 16);
        ulong leading = digits / EightDigits;
        ulong first = leading / EightDigits;
        ulong high = Spread(leading - first * EightDigits);
        ulong low = Spread(digits - leading * EightDigits);
        int zeros = low != 0 ? BitOperations.LeadingZeroCount(low) / 8 : 8 + BitOperations.LeadingZeroCount(high) / 8;
        int count = 17 - zeros;

        // The digits go one place to the right of where the first belongs, or after "0.000".
        int start = exponent is < 0 and >= -4 ? 1 - exponent : 1;
        MemoryMarshal.Write(text, AsciiZeros);
        text[start] = (byte)('0' + first);
        MemoryMarshal.Write(text[(start + 1)..], high | AsciiZeros);
        MemoryMarshal.Write(text[(start + 9)..], low | AsciiZeros);
        if (exponent >= 0)
            return PlacePoint(text, count, exponent + 1);
        if (exponent >= -4)
        {
            text[1] = (byte)'.';
            return start + count;
        }

        int end = PlacePoint(text, count, 1);
        text[end] = (byte)'E';
        text[end + 1] = (byte)'-';
        text[end + 2] = (byte)('0' + (uint)-exponent / 10);
        text[end + 3] = (byte)('0' + (uint)-exponent % 10);
        return end + 4;
    }

    /// <summary>Moves the digits before the point one place to the left, and returns the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PlacePoint(Span<byte> text, int count, int before)
    {
        for (int i = 0; i < before; i++)
            text[i] = text[i + 1];
        text[before] = (byte)'.';
        return count > before ? count + 1 : before;
    }

    private static UInt128[] LeadingBitsOfPowers(int count)
    {
        var powers = new UInt128[count];
        BigInteger power = BigInteger.One << 128;
        for (int exponent = 0; exponent < count; exponent++, power *= 10)
            powers[exponent] = (UInt128)(((power - 1) >> (int)(power.GetBitLength() - 128)) + 1);
        return powers;
    }
}

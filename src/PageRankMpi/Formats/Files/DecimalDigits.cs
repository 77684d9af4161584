using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PageRankMpi.Formats.Files;

/// <summary>Decimal digits of integers, eight at a time and with no branch on their number.</summary>
internal static class DecimalDigits
{
    /// <summary>The room that <see cref="Write"/> needs. It may scribble on all of it.</summary>
    public const int Room = 20;

    public const ulong EightDigits = 100_000_000;

    /// <summary>Turns the bytes of <see cref="Spread"/> into text.</summary>
    public const ulong AsciiZeros = 0x3030_3030_3030_3030;

    /// <summary>Returns the length of the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(long number, Span<byte> text) =>
        (ulong)number < EightDigits ? WriteShort((ulong)number, text) : WriteLong(number, text);

    /// <summary>Eight digits, one to a byte and the first lowest, by halving all lanes of a word at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Spread(ulong number)
    {
        ulong myriads = (number * 109_951_163) >> 40; // number / 10,000
        ulong fours = myriads | ((number - myriads * 10_000) << 32);
        ulong hundreds = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
        ulong twos = hundreds | ((fours - hundreds * 100) << 16);
        ulong tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((twos - tens * 10) << 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteShort(ulong number, Span<byte> text)
    {
        ulong digits = Spread(number);
        int zeros = BitOperations.TrailingZeroCount(digits | (1UL << 56)) / 8;
        MemoryMarshal.Write(text, (digits | AsciiZeros) >> (8 * zeros));
        return 8 - zeros;
    }

    private static int WriteLong(long number, Span<byte> text)
    {
        if ((ulong)number >= EightDigits * EightDigits)
        {
            number.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
            return length;
        }

        (ulong high, ulong low) = Math.DivRem((ulong)number, EightDigits);
        int start = WriteShort(high, text);
        MemoryMarshal.Write(text[start..], Spread(low) | AsciiZeros);
        return start + 8;
    }
}

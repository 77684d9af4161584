using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>The fast path for the commonest line there is: two integers and one separator.</summary>
internal static class IntegerPairs
{
    private const int Window = 32;
    private const int MostDigits = 9;

    /// <summary>
    /// Adds links for as long as lines have that form, and returns the offset of the first that does not.
    /// </summary>
    public static int Parse(ReadOnlySpan<byte> block, int at, byte separator, NativeArray<Link> links)
    {
        byte other = separator == Fields.Blanks ? (byte)'\t' : separator;
        while (at + Window <= block.Length)
        {
            ref byte line = ref Unsafe.Add(ref MemoryMarshal.GetReference(block), at);
            uint stops = NonDigits(ref line) | (NonDigits(ref Unsafe.Add(ref line, 16)) << 16);
            int middle = BitOperations.TrailingZeroCount(stops);
            int end = BitOperations.TrailingZeroCount(stops & (stops - 1));
            int digits = end - middle - 1;
            if ((uint)(middle - 1) >= MostDigits || (uint)(digits - 1) >= MostDigits)
                break;
            ref byte second = ref Unsafe.Add(ref line, middle + 1);
            if (Unsafe.Add(ref line, end) == '\r')
                end++;
            if (
                Unsafe.Add(ref line, end) != '\n'
                || (Unsafe.Add(ref line, middle) != separator && Unsafe.Add(ref line, middle) != other)
                || (line == '0' && middle > 1)
                || (second == '0' && digits > 1)
            )
            {
                break;
            }

            links.Add(new Link(Value(ref line, middle), Value(ref second, digits)));
            at += end + 1;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint NonDigits(ref byte text) =>
        Vector128
            .GreaterThan(Vector128.LoadUnsafe(ref text) - Vector128.Create((byte)'0'), Vector128.Create((byte)9))
            .ExtractMostSignificantBits();

    /// <summary>Converts eight digits at once: neighbours combine into pairs, then fours, then the whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Value(ref byte text, int digits)
    {
        int ninth = digits > 8 ? 1 : 0;
        ulong word =
            (Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref text, ninth)) & 0x0F0F0F0F0F0F0F0F)
            << (8 * (8 - digits + ninth));
        word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
        word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
        return (int)(word * 10_000 + (word >> 32)) + ninth * (text - '0') * 100_000_000;
    }
}

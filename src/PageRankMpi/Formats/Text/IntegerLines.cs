using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// The fast path for the commonest lines there are: two integers and perhaps a number, with one separator between them.
/// </summary>
internal sealed class IntegerLines(TableLayout layout, LinkList list)
{
    private const int Window = 32;
    private const int MostDigits = 9;

    private static readonly SearchValues<byte> Digits = SearchValues.Create("0123456789"u8);
    private static readonly SearchValues<byte> Numerals = SearchValues.Create("0123456789.eE+-"u8);

    private readonly bool _takesTwo = layout.FewestFields == 2 && list.Weights is null;

    private readonly bool _takesThree =
        layout is { FewestFields: <= 3, MostFields: >= 3, WeightKey: null }
        && !Numerals.Contains(layout.Separator)
        && (list.Weights is null || layout.Plan.Weight == 2);

    /// <summary>Whether lines of that form would be links as they stand.</summary>
    public bool Applies => layout.Plan is { Source: 0, Target: 1, Filters: [] } && (_takesTwo || _takesThree);

    /// <summary>
    /// Adds links for as long as lines have that form, and returns the offset of the first that does not.
    /// </summary>
    public int Parse(ReadOnlySpan<byte> block, int at)
    {
        NativeArray<Link> links = list.Links;
        byte separator = layout.Separator;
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
            byte between = Unsafe.Add(ref line, middle);
            if (between != separator && between != other)
                break;
            if ((line == '0' && middle > 1) || (second == '0' && digits > 1))
                break;

            byte after = Unsafe.Add(ref line, end);
            if (after == '\r')
                end++;
            if (Unsafe.Add(ref line, end) == '\n' && _takesTwo)
                at += end + 1;
            else if ((after == separator || after == other) && TakeThird(block[(at + end + 1)..]) is > 0 and int rest)
                at += end + 1 + rest;
            else
                break;
            links.Add(new Link(Value(ref line, middle), Value(ref second, digits)));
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

    /// <summary>
    /// Takes the number that ends a line, and returns its length with the line's end, or 0 if there is no such number.
    /// A weight must be a short integer here, since a decimal mark needs checks. Its digits lie within the window.
    /// </summary>
    private int TakeThird(ReadOnlySpan<byte> rest)
    {
        int length = rest.IndexOfAnyExcept(list.Weights is null ? Numerals : Digits);
        if (!_takesThree || length <= 0 || (list.Weights is not null && length > MostDigits))
            return 0;
        int end = rest[length..].StartsWith("\r"u8) ? length + 1 : length;
        if (!rest[end..].StartsWith("\n"u8))
            return 0;
        list.Weights?.Add(Value(ref MemoryMarshal.GetReference(rest), length));
        return end + 1;
    }
}

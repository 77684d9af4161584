using System.Globalization;
using System.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>Integers that passed through a column of floating-point numbers, and came out as 7.0 or 1e+17.</summary>
internal static class WholeNumbers
{
    /// <summary>Such a number as an integer is printed, and any other text as it is.</summary>
    public static ReadOnlySpan<byte> Plain(ReadOnlySpan<byte> text)
    {
        if (
            !text.ContainsAny((byte)'.', (byte)'+')
            || !char.IsAsciiDigit((char)text[^1])
            || text[0] is (byte)'+' or (byte)'.'
        )
        {
            return text;
        }
        ReadOnlySpan<byte> bare = text.TrimEnd((byte)'0');
        if (bare is [.., (byte)'.'] && !bare[..^1].TrimStart((byte)'-').ContainsAnyExceptInRange((byte)'0', (byte)'9'))
            return bare[..^1];
        if (
            !text.ContainsAny((byte)'e', (byte)'E')
            || !Int128.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out Int128 whole)
        )
        {
            return text;
        }
        return Encoding.ASCII.GetBytes(whole.ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>Whether a text is an integer, with or without a sign or a fraction of zero.</summary>
    public static bool IsWhole(string text) =>
        Plain(Encoding.UTF8.GetBytes(text)).TrimStart((byte)'-') is { IsEmpty: false } digits
        && !digits.ContainsAnyExceptInRange((byte)'0', (byte)'9');
}

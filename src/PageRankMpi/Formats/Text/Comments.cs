namespace PageRankMpi.Formats.Text;

internal static class Comments
{
    /// <summary>
    /// Whether a line is empty, or starts with # or %. A percent-encoded name such as %C3%81 is no comment.
    /// </summary>
    public static bool IsEmptyOrComment(ReadOnlySpan<byte> line) =>
        Fields.Trim(line) switch
        {
            [] or [(byte)'#', ..] or [0x1A] => true,
            [(byte)'%', byte high, byte low, .. var rest] => !IsEscape((char)high, (char)low, rest),
            [(byte)'%', ..] => true,
            _ => false,
        };

    /// <summary>Whether a comment's mark could be the first letter of a name, as in #shop.</summary>
    public static bool MayBeName(ReadOnlySpan<byte> comment) =>
        Fields.Trim(comment) is [(byte)'#' or (byte)'%', byte next, ..] && !" \t#%"u8.Contains(next);

    // Two hex letters alone may begin a word, as in %date. As an escape they begin a UTF-8 sequence, so another
    // follows.
    private static bool IsEscape(char high, char low, ReadOnlySpan<byte> rest) =>
        char.IsAsciiHexDigit(high)
        && char.IsAsciiHexDigit(low)
        && (
            char.IsAsciiDigit(high)
            || char.IsAsciiDigit(low)
            || rest is [(byte)'%', ..]
            || (char.IsUpper(high) && rest is not [>= (byte)'A' and <= (byte)'Z', ..] && char.IsUpper(low))
        );
}

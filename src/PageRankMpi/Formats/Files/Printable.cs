using System.Text;

namespace PageRankMpi.Formats.Files;

/// <summary>Makes text from a file safe to show: it cannot move the cursor or recolour a terminal.</summary>
internal static class Printable
{
    private const int LongestQuote = 60;

    /// <param name="keepBlanks">Whether tabs and line breaks stay, as they can within quotes.</param>
    public static string Of(string text, bool keepBlanks = false)
    {
        var safe = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            bool isKeptBlank = keepBlanks && letter is '\t' or '\n' or '\r';
            bool turnsText = letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
            if ((char.IsControl(letter) && !isKeptBlank) || turnsText || letter == Setting.Mark)
            {
                safe.Append(
                    letter switch
                    {
                        '\t' => "\\t",
                        '\n' => "\\n",
                        '\r' => "\\r",
                        _ => $"\\u{(int)letter:X4}",
                    }
                );
            }
            else
            {
                safe.Append(letter);
            }
        }

        return safe.ToString();
    }

    /// <summary>What was found, for an error message.</summary>
    public static string Quote(ReadOnlySpan<byte> text)
    {
        string shown = Of(Encoding.UTF8.GetString(text[..Math.Min(text.Length, LongestQuote)]));
        return text.Length > LongestQuote ? $"'{shown}...'" : $"'{shown}'";
    }

    public static string Quote(string text) => Quote(Encoding.UTF8.GetBytes(text));
}

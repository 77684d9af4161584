using System.Text;
using PageRankMpi.Formats.Tables;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// NetworkX's edge lists, whose lines end in a Python dictionary: <c>a b {'weight': 2.0, 'year': 2020}</c>.
/// </summary>
internal static class AttributeDictionaries
{
    private const string UsualKey = "weight";

    /// <summary>
    /// The layout of such a list, or null if the sample is none. Its rows are source, target and weight.
    /// </summary>
    public static TableLayout? LayoutOf(TextSample sample, ReadOptions options)
    {
        if (SeparatorOf(sample, options) is not byte separator)
            return null;
        string key = options.Columns.Weight is { } given && given != "3" ? given : UsualKey;
        byte[] keyBytes = Encoding.UTF8.GetBytes(key);
        bool hasWeights = sample.Lines.Exists(line =>
            !ValueOf(line.Bytes.AsSpan(Start(line.Bytes, separator)), keyBytes).IsEmpty
        );
        List<SampleRow> rows = sample.Lines.ConvertAll(line => new SampleRow(line.Number, EndsOf(line, separator)));
        var table = new TableSample(sample.Name, null, rows);
        LinkPlan plan = LinkColumns.Choose(
            table,
            options with
            {
                Columns = options.Columns with { Weight = null },
            },
            firstTwoWillDo: true
        );
        return new TableLayout(separator, table, plan with { Weight = hasWeights ? 2 : -1 })
        {
            WeightKey = key,
            HasMarkedNames = options.Comments == false,
        };
    }

    /// <summary>Where the separator before a line's dictionary is, or the line's length if it has none.</summary>
    public static int Start(ReadOnlySpan<byte> line, byte separator)
    {
        int start = Fields.Trim(line) is [.., (byte)'}'] ? line.IndexOf([separator, (byte)'{']) : -1;
        return start < 0 ? line.Length : start;
    }

    /// <summary>The text of a key's value, without a wrapper such as np.float64(); or nothing.</summary>
    public static ReadOnlySpan<byte> ValueOf(ReadOnlySpan<byte> dictionary, ReadOnlySpan<byte> key)
    {
        int depth = 0;
        for (int at = 0; at < dictionary.Length; at++)
        {
            byte letter = dictionary[at];
            if ("{[("u8.Contains(letter))
                depth++;
            else if ("}])"u8.Contains(letter))
                depth--;
            if (letter is not ((byte)'\'' or (byte)'"'))
                continue;

            int start = at + 1;
            at = ClosingQuote(dictionary, at);
            if (
                depth == 1
                && at < dictionary.Length
                && dictionary[start..at].SequenceEqual(key)
                && dictionary[(at + 1)..] is [(byte)':', .. var rest]
            )
            {
                return Unwrapped(rest);
            }
        }

        return [];
    }

    private static byte? SeparatorOf(TextSample sample, ReadOptions options)
    {
        foreach (byte separator in options.Separator is byte given ? [given] : "\t;,| "u8.ToArray())
        {
            if (
                sample.Lines.TrueForAll(line =>
                    Start(line.Bytes, separator) < line.Bytes.Length && EndsOf(line, separator).Length == 2
                )
            )
            {
                return separator;
            }
        }

        return null;
    }

    private static string[] EndsOf(SampleLine line, byte separator) =>
        (line with { Bytes = line.Bytes[..Start(line.Bytes, separator)] }).Split(separator);

    private static int ClosingQuote(ReadOnlySpan<byte> text, int opening)
    {
        int at = opening + 1;
        while (at < text.Length && text[at] != text[opening])
            at += text[at] == '\\' ? 2 : 1;
        return at;
    }

    private static ReadOnlySpan<byte> Unwrapped(ReadOnlySpan<byte> rest)
    {
        int end = rest.IndexOfAny((byte)',', (byte)'}');
        ReadOnlySpan<byte> value = Fields.Trim(end < 0 ? rest : rest[..end]);
        if (value is [.., (byte)')'] && value.IndexOf((byte)'(') is > 0 and int open)
            value = value[(open + 1)..^1];
        return value is [(byte)'\'' or (byte)'"', _, .., (byte)'\'' or (byte)'"'] ? value[1..^1] : value;
    }
}

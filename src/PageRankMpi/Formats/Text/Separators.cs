namespace PageRankMpi.Formats.Text;

/// <summary>Tells what stands between the fields of a table that has no header to show it.</summary>
internal static class Separators
{
    /// <summary>
    /// The separator, and whether another is as likely. Of several that split most lines, it is the one under which the
    /// most cells recur in another column, as pages do.
    /// </summary>
    public static (byte Best, bool IsInDoubt) Of(TextSample sample)
    {
        char[] fitting =
        [
            .. "\t;,|".Where(separator => SplitsMostLines(sample, separator) && !BlanksFitBetter(sample, separator)),
        ];
        if (fitting is [] or [_] or ['\t', ..])
            return ((byte)fitting.FirstOrDefault(' '), false);
        char best = fitting.MaxBy(separator => SharedCells(sample, separator));
        return ((byte)best, SharedCells(sample, best) == 0);
    }

    private static bool SplitsMostLines(TextSample sample, char separator) =>
        2 * sample.Lines.Count(line => line.Text.Contains(separator) && line.Split((byte)separator).Length != 1)
        > sample.Lines.Count;

    private static int SharedCells(TextSample sample, char separator) =>
        sample
            .Lines.SelectMany(line => line.Split((byte)separator).Index())
            .Distinct()
            .CountBy(cell => cell.Item)
            .Count(cell => cell.Value > 1);

    /// <summary>
    /// In '1 2 0,5', in two URLs with commas in them, or in two quoted names, the blanks are what separates.
    /// </summary>
    private static bool BlanksFitBetter(TextSample sample, char separator)
    {
        if (sample.Lines.TrueForAll(line => line.QuotesEvery((byte)separator)))
            return true;
        if (separator == '\t')
        {
            return sample.Lines.All(line =>
                line.Split((byte)'\t') is [string first, ..]
                && first.Split(' ') is [string a, string b, ..]
                && TextSample.IsInteger(a)
                && TextSample.IsInteger(b)
            );
        }
        return sample.Extension != ".csv"
            && sample
                .Lines.Select(line => line.Split())
                .All(words => words.All(word => word.Trim(separator) == word) && IsLink(words));

        static bool IsLink(string[] words) =>
            words.Length == 3
                ? TextSample.IsNumber(words[2])
                : words.Length == 2 && words.All(word => word.Contains("://", StringComparison.Ordinal));
    }
}

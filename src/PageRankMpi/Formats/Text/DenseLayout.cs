namespace PageRankMpi.Formats.Text;

/// <summary>How a dense matrix is written as text.</summary>
/// <param name="HasHeader">Whether the first line names the columns.</param>
/// <param name="HasLabels">Whether each row starts with its name.</param>
/// <param name="HasCorner">Whether the header has a cell above the rows' names.</param>
internal sealed record DenseLayout(byte Separator, bool HasHeader, bool HasLabels, bool HasCorner)
{
    /// <summary>No edge list is likely to have so many columns of numbers.</summary>
    private const int Wide = 6;

    private static readonly string[] TableWords = ["source", "target", "from", "to", "src", "dst", "weight"];

    public static DenseLayout Of(TextSample sample, byte? given = null)
    {
        byte separator = given ?? SeparatorOf(sample.Lines.FirstOrDefault());
        List<string[]> rows = Rows(sample, separator);
        if (rows is not [[string corner, ..] top, [string start, ..] second, ..])
            return new DenseLayout(separator, HasHeader: false, HasLabels: false, HasCorner: false);
        List<string[]> body = rows[1..];

        // R's write.table leaves the corner out.
        if (corner == start && top.Length >= 2 && body.All(row => row.Length == top.Length + 1))
            return new DenseLayout(separator, HasHeader: true, HasLabels: true, HasCorner: false);

        // Without an index, pandas numbers only the columns.
        bool countsColumns =
            top.Length > 3 && top.Length != rows.Count && top.Index().All(cell => cell.Item == $"{cell.Index}");
        bool cornerIsWord = !TextSample.IsNumber(corner);
        bool wordsBelow = body.All(row => !TextSample.IsNumber(row.FirstOrDefault("")));
        bool wordsBeside = !top.Skip(1).All(TextSample.IsNumber);
        if (!(countsColumns || wordsBeside || corner.Length == 0 || (cornerIsWord && !wordsBelow)))
            return new DenseLayout(separator, HasHeader: false, HasLabels: wordsBelow, HasCorner: false);

        // Numbers in the first column are names if they come from the header, each once.
        bool namesRows =
            cornerIsWord && top.Contains(start) && body.DistinctBy(row => row.FirstOrDefault()).Count() == body.Count;
        bool hasLabels = wordsBelow || corner.Length == 0 || namesRows;
        bool hasCorner = hasLabels && (corner.Length == 0 || second.Length != top.Length + 1);
        return new DenseLayout(separator, HasHeader: true, hasLabels, hasCorner);
    }

    public static Fit FitOf(TextSample sample)
    {
        // Two columns of numbers are an edge list, which is told without taking every line apart.
        if (sample.Lines.Count == 0 || (sample.Lines.Count > 4 && sample.Lines[1].Bytes.Count(IsSeparator) < 2))
            return Fit.None;
        DenseLayout layout = Of(sample);
        List<string[]> rows = Rows(sample, layout.Separator);
        string[] top = layout.HasHeader ? rows[0] : [];
        string[] header = layout.HasCorner ? top[1..] : top;
        rows = layout.HasHeader ? rows[1..] : rows;
        string[] labels = [.. rows.Select(row => row.FirstOrDefault(""))];
        int first = layout.HasLabels ? 1 : 0;
        string[][] cells = [.. rows.Select(row => row.Skip(first).ToArray())];
        if (!cells.All(row => row.All(cell => cell.Length == 0 || TextSample.IsNumber(cell))))
            return Fit.None;
        if (layout.HasLabels && labels.Distinct().Count() < labels.Length)
            return Fit.None;
        if (layout.HasLabels && header.Length >= 2 && cells.All(row => row.Length <= header.Length))
        {
            // A table's row numbers meet its column numbers by chance, so those must agree in full.
            bool mayBeCounters = top[0].Length == 0 && header.All(TextSample.IsNumber);
            bool sameNames = labels.SequenceEqual(sample.IsAll ? header : header.Take(labels.Length));
            bool sharedNames = 2 * labels.Count(header.Contains) >= labels.Length && !header.Any(IsTableWord);
            if (sameNames || (sharedNames && !mayBeCounters))
                return Fit.Likely;
        }

        bool isNamed = layout.HasHeader || layout.HasLabels;
        return header.Any(IsTableWord) ? Fit.None : FitOf(cells, sample.IsAll, isNamed);
    }

    /// <summary>Without names to prove it, a matrix shows in its being square, and in its zeros.</summary>
    private static Fit FitOf(string[][] cells, bool isAll, bool isNamed)
    {
        // The sample's last line may be cut short.
        int width = cells[0].Length;
        if (width < 2 || cells.SkipLast(isAll ? 0 : 1).Any(row => row.Length != width || row.Contains("")))
            return Fit.None;
        double[][] rows = [.. cells.Select(row => Array.ConvertAll(row, Number))];
        double[] ends = [.. rows.SelectMany(row => row.Take(2))];
        bool endsAreNoPages = ends.Any(end => !double.IsInteger(end));
        bool endsAreMostlyZero = 2 * ends.Count(end => end == 0) > ends.Length;
        if (isAll ? rows.Length != width : rows.Length > width)
            return width >= Wide && (endsAreMostlyZero || endsAreNoPages) && !isNamed ? Fit.Likely : Fit.None;
        if (width >= Wide)
            return Fit.Likely;

        double[] entries = [.. rows.SelectMany(row => row)];
        bool emptyDiagonal = rows.Index().All(row => row.Item.ElementAtOrDefault(row.Index) == 0);
        bool onlyBits = entries.All(entry => entry is 0 or 1);
        int zeros = entries.Count(entry => entry == 0);
        return width switch
        {
            2 => endsAreNoPages && !isNamed ? Fit.Even : Fit.None,
            3 when emptyDiagonal || onlyBits || endsAreNoPages => Fit.Even,
            > 3 when emptyDiagonal || endsAreNoPages || 3 * zeros >= entries.Length => Fit.Likely,
            _ => zeros > 0 || width > 3 ? Fit.Possible : Fit.None,
        };
    }

    private static byte SeparatorOf(SampleLine? first)
    {
        string[] words = first?.Split() ?? [];
        bool commasAreDecimal = words.Length > 1 && words.All(word => TextSample.IsNumber(word) && !word.EndsWith(','));
        byte[] candidates = (commasAreDecimal ? "\t"u8 : "\t;,"u8).ToArray();
        return candidates.FirstOrDefault(sign => first?.Bytes.Contains(sign) == true, Fields.Blanks);
    }

    private static bool IsSeparator(byte letter) => letter is (byte)' ' or (byte)'\t' or (byte)',' or (byte)';';

    private static bool IsTableWord(string name) => TableWords.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static double Number(string cell) =>
        Fields.TryNumber(System.Text.Encoding.UTF8.GetBytes(cell), out double value) ? value : 0;

    private static List<string[]> Rows(TextSample sample, byte separator)
    {
        List<string[]> rows = [.. sample.Lines.Select(line => line.Split(separator, keepEmpty: true))];
        if (!sample.IsAll && rows.Count is 1 or 2 && rows[^1].Length > 0)
            rows[^1] = rows[^1][..^1];
        return rows;
    }
}

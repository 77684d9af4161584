using System.Runtime.InteropServices;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Tables;

/// <summary>Adds the pages of a list, or of one column of a table, to those that the links have named.</summary>
internal sealed class VertexFile(Reading reading, InputFile file, LabelledLinks[] parts)
{
    /// <summary>Integer pages are in no table yet, so they are sought among this many links of each thread.</summary>
    private const int MostLinksSearched = 1 << 22;

    private long _comments;

    public static void Read(Reading reading, string path, LabelledLinks[] parts)
    {
        using var file = InputFile.Open(reading.World, path, reading.Options.Encoding);
        new VertexFile(reading, file, parts).Read();
    }

    private void Read()
    {
        using var table = Table.Open(reading.Machine, file);
        List<SampleLine> lines = table is TextTable ? new TextSample(file).Lines : [];
        bool isList = table is TextTable && (table.Sample.Width < 2 || IsListOfNames((TextTable)table, lines));
        if (isList)
            ReadList(lines);
        else
            ReadColumn(table);
        if (reading.World.Sum(_comments) is > 0 and long comments)
        {
            reading.Notes.Add(
                $"lines of {file.Name} that look like pages but start with # or %, "
                    + $"and are dropped as comments: {comments:N0}; {ReadSetting.Comments} no keeps them"
            );
        }
    }

    /// <summary>Whether the separators are merely parts of names, as in 'New York' or 'Smith, J.'.</summary>
    private bool IsListOfNames(TextTable table, List<SampleLine> lines)
    {
        if (table.Separator == '\t')
            return false;
        if (ArePages([.. lines.Select(line => line.Text)]).Contains(true))
            return true;
        TableSample sample = table.Sample;
        int pages = PageColumn.Find(sample, Enumerable.Range(0, sample.Width), ArePages).Pages;
        bool hasHeader = UnderKnownHeader(sample) is not null;
        bool isTable = hasHeader || (table.Separator == Fields.Blanks ? 2 * pages > sample.Rows.Count : pages > 0);
        if (!isTable && table.Separator != Fields.Blanks)
        {
            reading.Notes.Add(
                $"no column of {file.Name} holds a page that has links, "
                    + "so each whole line is taken as a name; a header that says 'id' marks a column"
            );
        }
        return !isTable;
    }

    private static TableSample? UnderKnownHeader(TableSample table) =>
        PageColumn.UnderKnownHeader(table, cells =>
            cells.Any(cell => ColumnNames.PagesIn([cell]).Count > 0) && !cells.Any(TextSample.IsNumber)
        );

    private void ReadColumn(Table table)
    {
        TableSample sample = UnderKnownHeader(table.Sample) ?? table.Sample;
        IEnumerable<int> candidates = Enumerable
            .Range(0, sample.Width)
            .Where(column => sample.Width == 1 || !new ColumnProfile(sample, column).IsRowNumber);
        (int column, int pages) = PageColumn.Find(sample, candidates, ArePages);
        if (column < 0 || (pages == 0 && sample.Width > 1 && !ColumnNames.PagesIn(sample.Names ?? []).Contains(column)))
            throw sample.Lacks("a column that holds pages of the graph, or is called 'id'");
        if (
            sample is { Names: null, Rows: [SampleRow first, ..] }
            && IsHeader(first[column], sample.Column(column)[1..])
        )
        {
            sample = sample.Under(0);
        }
        reading.Notes.Add(
            $"the pages of {file.Name} are those of "
                + $"{sample.Describe(column)}{(sample.HeaderNumber > 0 ? ", below the header" : "")}"
        );

        bool hasIntegers =
            !reading.Options.AsTyped
            && sample.Column(column).All(WholeNumbers.IsWhole)
            && !reading.World.Any(parts.Any(part => part.Table.Names.Count > 0));
        table.Scan([column], sample.HeaderNumber, (thread, row) =>
        {
            if (row.MayBeComment && !KeepsMarkedName())
                return;
            ReadOnlySpan<byte> name = table is TextTable ? Fields.Trim(row[column]) : row[column];
            if (name.IsEmpty || name.Contains((byte)0))
                throw row.Fault($"found {Printable.Quote(name)} in column {column + 1}, expected the name of a page");
            parts[thread].Lone.Add(parts[thread].End(hasIntegers ? WholeNumbers.Plain(name) : name));
        });
    }

    /// <summary>A first cell is a header if it has no links, and is a usual name or unlike the cells below.</summary>
    private bool IsHeader(string first, string[] below)
    {
        bool isUnlike = below.Length > 1 && below.All(cell => ColumnProfile.KindOf(cell) != CellKind.Text);
        bool isUsual =
            ColumnNames.PagesIn([first.TrimEnd('s', 'S')]).Count > 0
            || ColumnNames.Plain(first) is "vertices" or "address";
        return ColumnProfile.KindOf(first) == CellKind.Text && (isUsual || isUnlike) && !ArePages([first])[0];
    }

    private void ReadList(List<SampleLine> lines)
    {
        string[] names = [.. lines.Select(line => line.Split((byte)'\t', keepEmpty: true).FirstOrDefault(""))];
        bool hasHeader = names.Length > 1 && IsHeader(names[0], names[1..]);
        if (hasHeader)
        {
            reading.Notes.Add(
                $"line {lines[0].Number} of {file.Name}, {Printable.Quote(names[0])}, "
                    + "is taken as a header; repeat it further down to make it a page"
            );
        }

        new ParallelText(reading.Machine, file, hasHeader ? lines[0].End : 0).Parse(
            (thread, block) =>
            {
                var fields = new Fields((byte)'\t', keepEmpty: true);
                foreach (Range range in block.Split((byte)'\n'))
                {
                    ReadOnlySpan<byte> line = Fields.Trim(block[range]);
                    if (Comments.IsEmptyOrComment(line) && !(Comments.MayBeName(line) && KeepsMarkedName()))
                        continue;
                    if (fields.Split(line) != 1 || line.Contains((byte)0) || fields.Get(line, 0).IsEmpty)
                    {
                        throw new BlockException(
                            range.Start.Value,
                            $"found {Printable.Quote(line)}, expected the name of one page"
                        );
                    }
                    parts[thread].Lone.Add(parts[thread].End(fields.Get(line, 0)));
                }
            }
        );
    }

    /// <summary>
    /// Whether a name that starts with # or % is kept. If the user has not said, it is dropped and counted.
    /// </summary>
    private bool KeepsMarkedName()
    {
        if (reading.Options.Comments is null)
            Interlocked.Increment(ref _comments);
        return reading.Options.Comments == false;
    }

    private bool[] ArePages(string[] names)
    {
        byte[][] labels = Array.ConvertAll(names, Encoding.UTF8.GetBytes);
        long[] numbers = Array.ConvertAll(labels, label => NameOrder.AsInteger(WholeNumbers.Plain(label)));
        HashSet<long> unseen = [.. numbers.Where(number => number is >= 0 and <= int.MaxValue)];
        foreach (LabelledLinks part in parts)
        {
            foreach (
                int end in MemoryMarshal.Cast<Graphs.Link, int>(
                    part.List.Links.Slice(0, Math.Min(part.List.Count, MostLinksSearched))
                )
            )
            {
                if (unseen.Count == 0)
                    break;
                unseen.Remove(end);
            }
        }

        long[] found = new long[names.Length];
        for (int i = 0; i < names.Length; i++)
        {
            bool isSeenNumber = numbers[i] is >= 0 and <= int.MaxValue && !unseen.Contains(numbers[i]);
            found[i] = isSeenNumber || parts.Any(part => part.Table.Find(labels[i]) >= 0) ? 1 : 0;
        }

        reading.World.AllReduce(found, Reduction.Max);
        return Array.ConvertAll(found, count => count > 0);
    }
}

using System.Buffers;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>Writes the text formats, a page at a time. Each returns what its format could not hold.</summary>
internal static class TextWriters
{
    /// <summary>Starts an edge list that could be misread without it.</summary>
    public const string NoHeaderLine = "# pagerank edge list: source, target and perhaps weight, with no header";

    private const int PagesBetweenReports = 1 << 14;

    /// <summary>What could be taken to separate the names in an adjacency list.</summary>
    private static readonly SearchValues<byte> ListMarks = SearchValues.Create(" ,;|"u8);

    public static string? Edges(OutShare graph, OutputFile? file) => Table(graph, file, '\t');

    public static string? Csv(OutShare graph, OutputFile? file) => Table(graph, file, ',');

    public static string? MatrixMarket(OutShare graph, OutputFile? file)
    {
        graph.Prepare();
        long links = graph.World.Sum(CountLinks(graph));
        string kind = graph.Weighted ? "real" : "pattern";
        string header = $"%%MatrixMarket matrix coordinate {kind} general\n{SizeLine(graph, links)}";
        OrderedText.Write(graph.World, file, Fixed(graph, header), text => ForLinks(graph, (link, weight, _) =>
            {
                text.Add(graph.NumberOf(link.Source) + 1).Add(' ').Add(graph.NumberOf(link.Target) + 1);
                (graph.Weighted ? text.Add(' ').Add(weight) : text).Add('\n');
            }));
        return Renumbered(graph);
    }

    private static string? Table(OutShare graph, OutputFile? file, char separator)
    {
        graph.Prepare();
        string header = graph.Weighted ? "source,target,weight\n" : "source,target\n";
        if (separator != ',')
            header = CouldBeMisread(graph) ? NoHeaderLine + '\n' : "";
        using var linked = new RankedSet(graph.Codes);
        OrderedText.Write(graph.World, file, Fixed(graph, header), text => ForLinks(graph, (link, weight, _) =>
            {
                Label(text, graph, link.Source, separator).Add(separator);
                Label(text, graph, link.Target, separator);
                (graph.Weighted ? text.Add(separator).Add(weight) : text).Add('\n');
                linked.Add(link.Source);
                linked.Add(link.Target);
            }));
        return graph.CountUnlinked(linked) is > 0 and long lone
            ? $"an edge list cannot hold the {lone:N0} pages that have no links in or out; .prg and .adj can"
            : null;
    }

    /// <summary>Whether a reader would find a header, other columns or another format, or would trim a name.</summary>
    private static bool CouldBeMisread(OutShare graph)
    {
        bool hasBlanks = false;
        for (int page = graph.Own.Start; graph.Labels is TextLabels && page < graph.Own.End; page++)
            hasBlanks |= HasOuterBlanks(graph.LabelOf(page, []));
        if (graph.World.Any(hasBlanks))
            return true;
        if (graph.Labels is NumberedLabels && !graph.Weighted)
            return false;

        var first = new TableSample("", null, FirstRows(graph));
        try
        {
            bool hasHeader = HeaderRow.Split(first, new ReadOptions()).Names is not null;
            return hasHeader
                || LooksLikeMatrix(first)
                || (first.Rows is [SampleRow top, ..] && StartsWithCounts(top, first))
                || LinkColumns.Choose(first, new ReadOptions(), firstTwoWillDo: true) is not { Source: 0, Target: 1 };
        }
        catch (InputException)
        {
            return true;
        }
    }

    private static bool LooksLikeMatrix(TableSample table)
    {
        string text = string.Concat(table.Rows.Select(row => string.Join('\t', row.Cells) + '\n'));
        var sample = new TextSample(Encoding.UTF8.GetBytes(text), headIsAll: table.Rows.Count < TableSample.MostRows);
        return DenseLayout.FitOf(sample) is Fit.Even or Fit.Likely;
    }

    /// <summary>Two integers above lines with names in them are how a list of URLs starts.</summary>
    private static bool StartsWithCounts(SampleRow top, TableSample table) =>
        top.Cells.Take(2).All(TextSample.IsInteger) && !table.Column(1).All(TextSample.IsInteger);

    /// <summary>The first rows of the whole file. No label holds a zero byte, so that can end each cell.</summary>
    private static List<SampleRow> FirstRows(OutShare graph)
    {
        var cells = new TextOutput();
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        using var links = new LinkList(graph.Weighted);
        for (int page = graph.Own.Start, rows = 0; page < graph.Own.End && rows < TableSample.MostRows; page++)
        {
            graph.Read(page, links);
            for (int i = 0; i < links.Count && rows < TableSample.MostRows; i++, rows++)
            {
                cells.Add(graph.LabelOf(page, scratch)).Add('\0');
                cells.Add(graph.LabelOf(links.Links[i].Target, scratch)).Add('\0');
                if (graph.Weighted)
                    cells.Add(links.Weights![i]).Add('\0');
            }
        }
        string[] all = Encoding.UTF8.GetString(graph.World.Concatenate<byte>(cells.Written)).Split('\0')[..^1];
        IEnumerable<string[]> first = all.Chunk(graph.Weighted ? 3 : 2).Take(TableSample.MostRows);
        return [.. first.Select((row, index) => new SampleRow(index + 1, row))];
    }

    public static string? Adjacency(OutShare graph, OutputFile? file)
    {
        graph.Prepare();
        OrderedText.Write(graph.World, file, text => ForPages(graph, (page, links) =>
            {
                ListedLabel(text, graph, page);
                foreach (Link link in links.Links.Span)
                    ListedLabel(text.Add('\t'), graph, link.Target);
                text.Add('\n');
            }));
        return graph.Weighted ? "an adjacency list cannot hold the weights" : null;
    }

    public static string? LinksFile(OutShare graph, OutputFile? file)
    {
        graph.Prepare();
        OrderedText.Write(graph.World, file, text => ForPages(graph, (page, links) =>
            {
                Label(text.Add(graph.NumberOf(page)).Add(": "u8), graph, page, ' ').Add(" ->"u8);
                foreach (Link link in links.Links.Span)
                    text.Add(' ').Add(graph.NumberOf(link.Target));
                text.Add('\n');
            }));
        return graph.Weighted ? "a links file cannot hold the weights" : null;
    }

    /// <summary>Unweighted links get the value 1/out-degree, so that the matrix is P.</summary>
    public static string? Triplets(OutShare graph, OutputFile? file)
    {
        graph.Prepare();
        long pages = graph.Labels.Pages;
        bool lastSeen = false;
        ForLinks(graph, (link, _, _) =>
            lastSeen |= Math.Max(graph.NumberOf(link.Source), graph.NumberOf(link.Target)) == pages - 1
        );
        // A last entry of 0 gives the size, as it does for spconvert.
        string size = graph.World.Any(lastSeen) ? "" : $"{pages} {pages} 0\n";
        OrderedText.Write(graph.World, file, AddEntries, Fixed(graph, size));
        return Renumbered(graph);

        void AddEntries(TextOutput text) => ForLinks(graph, (link, weight, degree) =>
            {
                text.Add(graph.NumberOf(link.Source) + 1).Add(' ').Add(graph.NumberOf(link.Target) + 1).Add(' ');
                text.Add(graph.Weighted ? weight : 1.0 / degree).Add('\n');
            });
    }

    public static string? Crs(OutShare graph, OutputFile? file)
    {
        graph.Prepare();
        long[] counts = graph.World.Concatenate<long>([CountLinks(graph)]);
        long before = counts[..graph.World.Rank].Sum();
        long pointer = before + 1;
        long columns = before;
        long values = before;
        OrderedText.Write(
            graph.World,
            file,
            Fixed(graph, SizeLine(graph, counts.Sum()) + '1'),
            text => ForPages(graph, (_, links) => text.Add(' ').Add(pointer += links.Count)),
            text =>
                ForLinks(graph, (link, _, _) =>
                    text.Add(columns++ == 0 ? '\n' : ' ').Add(graph.NumberOf(link.Target) + 1)
                ),
            text =>
                ForLinks(graph, (_, weight, degree) =>
                    text.Add(values++ == 0 ? '\n' : ' ').Add(graph.Weighted ? weight : 1.0 / degree)
                ),
            Fixed(graph, "\n")
        );
        return Renumbered(graph);
    }

    private static string SizeLine(OutShare graph, long links) =>
        $"{graph.Labels.Pages} {graph.Labels.Pages} {links}\n";

    /// <summary>A section of the file that rank 0 writes alone.</summary>
    private static Action<TextOutput> Fixed(OutShare graph, string section) =>
        text => text.Add(Encoding.UTF8.GetBytes(graph.World.Rank == 0 ? section : ""));

    private static long CountLinks(OutShare graph)
    {
        long count = 0;
        ForPages(graph, (_, links) => count += links.Count);
        return count;
    }

    private static string? Renumbered(OutShare graph) =>
        graph.Labels is NumberedLabels { First: 1 }
            ? null
            : "this format holds no labels, so the pages are numbered from 1: "
                + "in the order of their labels, or in the input's own order if it has one";

    /// <summary>Writes a label, in quotes if it would otherwise read back as something else.</summary>
    public static TextOutput Label(TextOutput text, Labels labels, int page, char separator = '\t')
    {
        ReadOnlySpan<byte> label = labels.Of(page, stackalloc byte[Labels.ScratchBytes]);
        return labels is NumberedLabels ? text.Add(label) : Name(text, label, separator);
    }

    private static TextOutput Label(TextOutput text, OutShare graph, int page, char separator) =>
        graph.Labels is NumberedLabels numbered
            ? text.Add(numbered.First + graph.NumberOf(page))
            : Name(text, graph.LabelOf(page, []), separator);

    private static TextOutput Name(TextOutput text, ReadOnlySpan<byte> label, char separator)
    {
        if (separator == ',')
            label = SpreadsheetText.Defused(label);
        if (!NeedsQuotes(label, (byte)separator))
            return text.Add(label);
        if (separator != ',' && label.ContainsAny("\n\r"u8))
        {
            throw new InputException(
                $"found a line break in the label {Printable.Quote(label)}, which this format cannot hold; "
                    + ".prg and .csv can"
            );
        }
        return text.AddQuoted(label);
    }

    private static void ListedLabel(TextOutput text, OutShare graph, int page)
    {
        ReadOnlySpan<byte> label = graph.LabelOf(page, stackalloc byte[Labels.ScratchBytes]);
        if (label.ContainsAny(ListMarks) && !label.ContainsAny("\n\r"u8))
            text.AddQuoted(label);
        else
            Label(text, graph, page, '\t');
    }

    private static bool NeedsQuotes(ReadOnlySpan<byte> label, byte separator) =>
        Comments.IsEmptyOrComment(label)
        || label is [(byte)'"' or (byte)'{' or (byte)'[' or (byte)'<' or (byte)'*', ..] or [.., (byte)'{' or (byte)':']
        || label.ContainsAny(separator, (byte)'\n', (byte)'\r')
        || HasOuterBlanks(label)
        || (char.IsAsciiDigit((char)label[^1]) && !WholeNumbers.Plain(label).SequenceEqual(label))
        || (separator == ',' && label.SequenceEqual("source"u8));

    /// <summary>Whether a label starts or ends with a blank or a no-break space, which readers take off.</summary>
    public static bool HasOuterBlanks(ReadOnlySpan<byte> label) =>
        label is [(byte)' ' or (byte)'\t', ..] or [.., (byte)' ' or (byte)'\t'] or [0xC2, 0xA0, ..] or [.., 0xC2, 0xA0];

    private static void ForPages(OutShare graph, Action<int, LinkList> action)
    {
        using var links = new LinkList(graph.Weighted);
        (int start, int end) = graph.Own;
        for (int page = start; page < end; page++)
        {
            graph.Read(page, links);
            action(page, links);
            if (page % PagesBetweenReports == 0)
                graph.Progress?.Invoke(page - start, end - start);
        }
    }

    /// <summary>Calls the action with each link, its weight and its source's out-degree.</summary>
    private static void ForLinks(OutShare graph, Action<Link, double, long> action) => ForPages(graph, (_, links) =>
        {
            for (long i = 0; i < links.Count; i++)
                action(links.Links[i], links.Weights?[i] ?? 1, links.Count);
        });
}

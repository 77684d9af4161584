using System.Buffers;
using System.Globalization;
using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>Writes the text formats, a page at a time. Each returns what its format could not hold.</summary>
internal static class TextWriters
{
    /// <summary>Starts an edge list that could be misread without it.</summary>
    public const string NoHeaderLine = "# pagerank edge list: source, target and perhaps weight, with no header";

    /// <summary>What could be taken to separate the names in an adjacency list.</summary>
    private static readonly SearchValues<byte> ListMarks = SearchValues.Create(" ,;|"u8);

    public static string? Edges(IOutLinks graph, OutputFile file) => Table(graph, file, '\t');

    public static string? Csv(IOutLinks graph, OutputFile file) => Table(graph, file, ',');

    public static string? MatrixMarket(IOutLinks graph, OutputFile file)
    {
        Write(file, text =>
        {
            text.Add("%%MatrixMarket matrix coordinate "u8)
                .Add(graph.Weighted ? "real"u8 : "pattern"u8)
                .Add(" general\n"u8);
            text.Add(graph.Labels.Pages).Add(' ').Add(graph.Labels.Pages).Add(' ').Add(CountLinks(graph)).Add('\n');
            ForLinks(graph, (link, weight, _) =>
            {
                text.Add(link.Source + 1L).Add(' ').Add(link.Target + 1L);
                (graph.Weighted ? text.Add(' ').Add(weight) : text).Add('\n');
            });
        });
        return Renumbered(graph);
    }

    private static string? Table(IOutLinks graph, OutputFile file, char separator)
    {
        using var linked = new RankedSet(graph.Labels.Pages);
        Write(file, text =>
        {
            if (separator == ',')
                text.Add(graph.Weighted ? "source,target,weight\n"u8 : "source,target\n"u8);
            else if (CouldBeMisread(graph))
                text.Add(Encoding.UTF8.GetBytes(NoHeaderLine)).Add('\n');
            ForLinks(graph, (link, weight, _) =>
            {
                Label(text, graph.Labels, link.Source, separator).Add(separator);
                Label(text, graph.Labels, link.Target, separator);
                (graph.Weighted ? text.Add(separator).Add(weight) : text).Add('\n');
                linked.Add(link.Source);
                linked.Add(link.Target);
            });
        });
        int lone = (int)graph.Labels.Pages - linked.Seal();
        return lone > 0
            ? $"an edge list cannot hold the {lone:N0} pages that have no links in or out; .prg and .adj can"
            : null;
    }

    /// <summary>Whether a reader would find a header, other columns or another format, or would trim a name.</summary>
    private static bool CouldBeMisread(IOutLinks graph)
    {
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        for (int page = 0; graph.Labels is TextLabels && page < graph.Labels.Pages; page++)
        {
            if (HasOuterBlanks(graph.Labels.Of(page, scratch)))
                return true;
        }

        if (graph.Labels is NumberedLabels && !graph.Weighted)
            return false;
        var first = new TableSample("", null, FirstRows(graph));
        try
        {
            bool hasHeader = HeaderRow.Split(first, new ReadOptions()).Names is not null;
            return hasHeader
                || (first.Rows is [SampleRow top, ..] && StartsWithCounts(top, first))
                || LinkColumns.Choose(first, new ReadOptions(), firstTwoWillDo: true) is not { Source: 0, Target: 1 };
        }
        catch (InputException)
        {
            return true;
        }
    }

    /// <summary>Two integers above lines with names in them are how a list of URLs starts.</summary>
    private static bool StartsWithCounts(SampleRow top, TableSample table) =>
        top.Cells.Take(2).All(TextSample.IsInteger) && !table.Column(1).All(TextSample.IsInteger);

    private static List<SampleRow> FirstRows(IOutLinks graph)
    {
        List<SampleRow> rows = [];
        using var links = new LinkList(graph.Weighted);
        for (int page = 0; page < graph.Labels.Pages && rows.Count < TableSample.MostRows; page++)
        {
            graph.Read(page, links);
            for (int i = 0; i < links.Count && rows.Count < TableSample.MostRows; i++)
            {
                string[] ends = [graph.Labels.NameOf(page), graph.Labels.NameOf(links.Links[i].Target)];
                string[] weight = graph.Weighted ? [links.Weights![i].ToString(CultureInfo.InvariantCulture)] : [];
                rows.Add(new SampleRow(rows.Count + 1, [.. ends, .. weight]));
            }
        }

        return rows;
    }

    public static string? Adjacency(IOutLinks graph, OutputFile file)
    {
        Write(file, text => ForPages(graph, (page, links) =>
            {
                ListedLabel(text, graph.Labels, page);
                foreach (Link link in links.Links.Span)
                    ListedLabel(text.Add('\t'), graph.Labels, link.Target);
                text.Add('\n');
            }));
        return graph.Weighted ? "an adjacency list cannot hold the weights" : null;
    }

    public static string? LinksFile(IOutLinks graph, OutputFile file)
    {
        Write(file, text => ForPages(graph, (page, links) =>
            {
                Label(text.Add(page).Add(": "u8), graph.Labels, page, ' ').Add(" ->"u8);
                foreach (Link link in links.Links.Span)
                    text.Add(' ').Add(link.Target);
                text.Add('\n');
            }));
        return graph.Weighted ? "a links file cannot hold the weights" : null;
    }

    /// <summary>Unweighted links get the value 1/out-degree, so that the matrix is P.</summary>
    public static string? Triplets(IOutLinks graph, OutputFile file)
    {
        Write(file, text =>
        {
            int pages = (int)graph.Labels.Pages;
            bool lastSeen = false;
            ForLinks(graph, (link, weight, degree) =>
            {
                text.Add(link.Source + 1L)
                    .Add(' ')
                    .Add(link.Target + 1L)
                    .Add(' ')
                    .Add(graph.Weighted ? weight : 1.0 / degree)
                    .Add('\n');
                lastSeen |= Math.Max(link.Source, link.Target) == pages - 1;
            });

            // A last entry of 0 gives the size, as it does for spconvert.
            if (!lastSeen)
                text.Add(pages).Add(' ').Add(pages).Add(" 0\n"u8);
        });
        return Renumbered(graph);
    }

    public static string? Crs(IOutLinks graph, OutputFile file)
    {
        Write(file, text =>
        {
            long pointer = 1;
            text.Add(graph.Labels.Pages).Add(' ').Add(graph.Labels.Pages).Add(' ').Add(CountLinks(graph)).Add("\n1"u8);
            ForPages(graph, (_, links) => text.Add(' ').Add(pointer += links.Count));
            long written = 0;
            ForLinks(graph, (link, _, _) => text.Add(written++ == 0 ? '\n' : ' ').Add(link.Target + 1L));
            written = 0;
            ForLinks(graph, (_, weight, degree) =>
                text.Add(written++ == 0 ? '\n' : ' ').Add(graph.Weighted ? weight : 1.0 / degree)
            );
            text.Add('\n');
        });
        return Renumbered(graph);
    }

    private static long CountLinks(IOutLinks graph)
    {
        long count = 0;
        ForPages(graph, (_, links) => count += links.Count);
        return count;
    }

    private static string? Renumbered(IOutLinks graph) =>
        graph.Labels is NumberedLabels { First: 1 }
            ? null
            : "this format holds no labels, so the pages are numbered from 1 in the order of theirs";

    /// <summary>Writes a label, in quotes if it would otherwise read back as something else.</summary>
    public static TextOutput Label(TextOutput text, Labels labels, int page, char separator = '\t')
    {
        ReadOnlySpan<byte> label = labels.Of(page, stackalloc byte[Labels.ScratchBytes]);
        if (labels is NumberedLabels)
            return text.Add(label);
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

    private static void ListedLabel(TextOutput text, Labels labels, int page)
    {
        ReadOnlySpan<byte> label = labels.Of(page, stackalloc byte[Labels.ScratchBytes]);
        if (label.ContainsAny(ListMarks) && !label.ContainsAny("\n\r"u8))
            text.AddQuoted(label);
        else
            Label(text, labels, page);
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

    private static void Write(OutputFile file, Action<TextOutput> write) =>
        file.Write(stream =>
        {
            var text = new TextOutput(stream);
            write(text);
            text.Flush();
        });

    private static void ForPages(IOutLinks graph, Action<int, LinkList> action)
    {
        using var links = new LinkList(graph.Weighted);
        for (int page = 0; page < graph.Labels.Pages; page++)
        {
            graph.Read(page, links);
            action(page, links);
        }
    }

    /// <summary>Calls the action with each link, its weight and its source's out-degree.</summary>
    private static void ForLinks(IOutLinks graph, Action<Link, double, long> action) => ForPages(graph, (_, links) =>
        {
            for (long i = 0; i < links.Count; i++)
                action(links.Links[i], links.Weights?[i] ?? 1, links.Count);
        });
}

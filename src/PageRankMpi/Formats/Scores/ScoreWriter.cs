using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs;
using Parquet;
using Parquet.Schema;

namespace PageRankMpi.Formats.Scores;

internal sealed record RankedPage(string Label, double Score);

/// <summary>Puts scores where users read them, best first. Every rank calls these; rank 0 gets the result.</summary>
internal static class ScoreWriter
{
    private const int RowsPerGroup = 1 << 18;

    private static readonly SearchValues<byte> NeedQuotes = SearchValues.Create("\",;\t\r\n "u8);

    public static List<RankedPage> Top(Graph graph, Vector scores, int count)
    {
        List<RankedPage> top = [];
        using var merge = new ScoreMerge(graph, scores, count, BareLabel);
        merge.Run(() => merge.Into((score, label) => top.Add(new RankedPage(Encoding.UTF8.GetString(label), score))));
        return top;
    }

    /// <summary>Writes all scores in the format of the extension; TSV if it names none.</summary>
    /// <param name="file">Null on every rank but 0.</param>
    public static void Write(Graph graph, Vector scores, string extension, OutputFile? file)
    {
        RecordFormat format = extension switch
        {
            ".csv" => CsvRecord,
            ".json" => JsonRecord,
            ".parquet" or ".npy" => BareLabel,
            _ => TsvRecord,
        };
        int width = extension == ".npy" ? LongestLabel(graph) : 0;
        using var merge = new ScoreMerge(graph, scores, long.MaxValue, format);
        merge.Run(() =>
            file!.Write(stream =>
            {
                if (extension == ".parquet")
                    WriteParquet(stream, merge);
                else if (extension == ".npy")
                    WriteNpy(stream, merge, graph.Pages, width);
                else
                    WriteText(stream, merge, extension);
            })
        );
    }

    /// <summary>Refuses, before any work, a format that <see cref="WriteColumns"/> does not write.</summary>
    public static void RequireColumns(string? path)
    {
        if (path is not null && FileNames.Extension(path) is ".json" or ".parquet" or ".npy")
        {
            throw new InputException(
                $"cannot write {path}: found {FileNames.Extension(path)}, "
                    + "expected .tsv or .csv for several scores a page"
            );
        }
    }

    /// <summary>Writes several scores for each page, in the order of one of them.</summary>
    public static void WriteColumns(
        Graph graph,
        Vector order,
        string[] names,
        Vector[] columns,
        string extension,
        OutputFile? file
    )
    {
        char separator = extension == ".csv" ? ',' : '\t';
        using var merge = new ScoreMerge(graph, order, long.MaxValue, (text, label, _, row) =>
        {
            Cell(text, label);
            foreach (Vector column in columns)
                text.Add(separator).Add(column[row]);
            text.Add('\n');
        });
        merge.Run(() =>
            file!.Write(stream =>
            {
                TextOutput text = new TextOutput(stream).Add("page"u8);
                Array.ForEach(names, name => Cell(text.Add(separator), Encoding.UTF8.GetBytes(name)));
                text.Add('\n');
                merge.Into((_, record) => text.Add(record));
                text.Flush();
            })
        );

        TextOutput Cell(TextOutput text, ReadOnlySpan<byte> label) =>
            separator == ',' ? CsvLabel(text, label) : text.Add(Escaped(label));
    }

    private static void BareLabel(TextOutput text, ReadOnlySpan<byte> label, ReadOnlySpan<byte> _1, int _2) =>
        text.Add(label);

    /// <summary>TSV has no quoting, so a label's control characters are written as escapes.</summary>
    private static void TsvRecord(TextOutput text, ReadOnlySpan<byte> label, ReadOnlySpan<byte> digits, int _) =>
        text.Add(Escaped(label)).Add('\t').Add(digits).Add('\n');

    private static void CsvRecord(TextOutput text, ReadOnlySpan<byte> label, ReadOnlySpan<byte> digits, int _) =>
        CsvLabel(text, label).Add(',').Add(digits).Add('\n');

    /// <summary>A label that a spreadsheet would run as a formula gets an apostrophe before it.</summary>
    public static TextOutput CsvLabel(TextOutput text, ReadOnlySpan<byte> label)
    {
        label = SpreadsheetText.Defused(label);
        return label.ContainsAny(NeedQuotes) || TextWriters.HasOuterBlanks(label)
            ? text.AddQuoted(Escaped(label, keepBlanks: true))
            : text.Add(Escaped(label));
    }

    private static void JsonRecord(TextOutput text, ReadOnlySpan<byte> label, ReadOnlySpan<byte> digits, int _) =>
        text.Add("{\"page\": \""u8)
            .Add(
                JsonEncodedText
                    .Encode(Encoding.UTF8.GetString(label), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)
                    .EncodedUtf8Bytes
            )
            .Add("\", \"score\": "u8)
            .Add(digits)
            .Add('}');

    private static ReadOnlySpan<byte> Escaped(ReadOnlySpan<byte> label, bool keepBlanks = false) =>
        label.ContainsAnyExceptInRange((byte)' ', (byte)'~')
            ? Encoding.UTF8.GetBytes(Printable.Of(Encoding.UTF8.GetString(label), keepBlanks))
            : label;

    private static void WriteText(Stream stream, ScoreMerge merge, string extension)
    {
        bool json = extension == ".json";
        bool first = true;
        ReadOnlySpan<byte> header = extension == ".csv" ? "page,score\n"u8 : "page\tscore\n"u8;
        TextOutput text = new TextOutput(stream).Add(json ? "[\n"u8 : header);
        merge.Into(
            (_, record) =>
            {
                text.Add(json && !first ? ",\n"u8 : []).Add(record);
                first = false;
            }
        );
        text.Add(json ? "\n]\n"u8 : []).Flush();
    }

    /// <summary>The most characters in a label, or 0 if the labels are consecutive integers.</summary>
    private static int LongestLabel(Graph graph)
    {
        long longest = 0;
        for (int row = 0; graph.Labels is TextLabels && row < graph.Rows; row++)
            longest = Math.Max(longest, Encoding.UTF8.GetCharCount(graph.Labels.Of(row, [])));
        return (int)graph.Machine.World.Reduce(longest, Reduction.Max);
    }

    /// <summary>A NumPy array of records, <c>page</c> and <c>score</c>. Its header is padded to 64 bytes.</summary>
    private static void WriteNpy(Stream stream, ScoreMerge merge, long pages, int width)
    {
        string header =
            $"{{'descr': [('page', '{(width == 0 ? "<i8" : $"<U{width}")}'), ('score', '<f8')], "
            + $"'fortran_order': False, 'shape': ({pages},), }}";
        header = header.PadRight((header.Length + 74) / 64 * 64 - 11) + "\n";
        TextOutput bytes = new TextOutput(stream)
            .Add([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, (byte)(header.Length >> 8)])
            .Add(Encoding.ASCII.GetBytes(header));
        merge.Into(
            (score, label) =>
                bytes
                    .Add(
                        width == 0
                            ? BitConverter.GetBytes(long.Parse(label, CultureInfo.InvariantCulture))
                            : Encoding
                                .UTF32.GetBytes(Encoding.UTF8.GetString(label) + new string('\0', width))
                                .AsSpan(0, 4 * width)
                    )
                    .Add(BitConverter.GetBytes(score))
        );
        bytes.Flush();
    }

    private static void WriteParquet(Stream stream, ScoreMerge merge)
    {
        DataField page = new DataField<string>("page");
        DataField score = new DataField<double>("score");
        List<string> labels = [];
        List<double> values = [];
        ParquetWriter writer = ParquetWriter
            .CreateAsync(new ParquetSchema(page, score), stream)
            .GetAwaiter()
            .GetResult();
        merge.Into(
            (value, label) =>
            {
                if (labels.Count == RowsPerGroup)
                    WriteGroup();
                labels.Add(Encoding.UTF8.GetString(label));
                values.Add(value);
            }
        );
        WriteGroup();
        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();

        void WriteGroup()
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            group.WriteAsync(page, labels).GetAwaiter().GetResult();
            group.WriteAsync<double>(score, values.ToArray().AsMemory()).GetAwaiter().GetResult();
            labels = [];
            values = [];
        }
    }
}

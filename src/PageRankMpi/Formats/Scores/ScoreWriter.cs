using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Scores;

internal sealed record RankedPage(string Label, double Score);

/// <summary>Puts scores where users read them. Every rank calls these; rank 0 gets the result.</summary>
internal static class ScoreWriter
{
    public static List<RankedPage> Top(Graph graph, Vector scores, int count)
    {
        List<RankedPage> top = [];
        using var merge = new ScoreMerge(graph, scores, count, (text, label, _) => text.Add(label));
        merge.Run(() => merge.Into((score, label) => top.Add(new RankedPage(Encoding.UTF8.GetString(label), score))));
        return top;
    }

    /// <param name="file">Null on every rank but 0.</param>
    public static void Write(Graph graph, Vector scores, OutputFile? file)
    {
        using var merge = new ScoreMerge(graph, scores, long.MaxValue, TsvRecord);
        merge.Run(() => file!.Write(stream =>
        {
            TextOutput text = new TextOutput(stream).Add("page\tscore\n"u8);
            merge.Into((_, record) => text.Add(record));
            text.Flush();
        }));
    }

    /// <summary>TSV has no quoting, so a label's control characters are written as escapes.</summary>
    private static void TsvRecord(TextOutput text, ReadOnlySpan<byte> label, ReadOnlySpan<byte> digits)
    {
        bool plain = !label.ContainsAnyExceptInRange((byte)' ', (byte)'~');
        text.Add(plain ? label : Encoding.UTF8.GetBytes(Printable.Of(Encoding.UTF8.GetString(label)))).Add('\t').Add(digits).Add('\n');
    }
}

using System.Text;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads LGL: <c># source</c>, and under it a line for each target, perhaps with a weight.</summary>
internal static class LglReader
{
    /// <summary>To an edge list the sources are comments, so the sample of its lines is of no use here.</summary>
    public static Fit FitOf(InputFile file)
    {
        if (file.Head.AsSpan().TrimStart(" \t\r\n"u8) is not [(byte)'#', ..])
            return Fit.None;
        string[][] lines =
        [
            .. Encoding
                .UTF8.GetString(file.Head)
                .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .SkipLast(file.HeadIsAll ? 0 : 1)
                .Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)),
        ];
        string[][] heads = Array.FindAll(lines, line => line is [['#', ..], ..]);
        string[][] targets = Array.FindAll(lines, line => line is [[not '#', ..], ..]);
        if (targets.Length == 0 || !heads.All(head => head is ["#", _]) || !targets.All(IsTarget))
            return Fit.None;
        if (targets.All(target => target.Length == 1))
            return Fit.Likely;

        // With weights, each line could be a link, under comments of one word.
        HashSet<string> sources = [.. heads.Select(head => head[1])];
        bool sharesPages = targets.Any(target => sources.Contains(target[0]));
        bool endsDiffer = targets.All(target => !TextSample.IsNumber(target[0]));
        bool isInterleaved = lines.SkipWhile(line => line is ["#", _]).Any(line => line is ["#", _]);
        if (isInterleaved && sharesPages)
            return endsDiffer ? Fit.Likely : Fit.Even;
        return endsDiffer ? Fit.Possible : Fit.None;
    }

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            using var lines = new LineReader(reading.File) { KeepsComments = true };
            using var nodes = new DeclaredNodes(reading.File.Name);
            int source = -1;
            while (lines.Next())
            {
                bool isSource = lines[0] is [(byte)'#'];
                if (isSource ? lines.Count != 2 : source < 0 || lines.Count > 2)
                    throw lines.Unexpected("'# source', and under it a target and perhaps a weight on each line");
                int page = nodes.Mention(lines[isSource ? 1 : 0], lines.Number);
                if (isSource)
                    source = page;
                else
                    graph.Link(source, page, lines.Count == 2 ? lines.Real(1, "a weight") : null, lines.Number);
            }

            nodes.Finish(graph);
            graph.NoteUnknownDirection();
        });

    private static bool IsTarget(string[] line) =>
        !line[0].AsSpan().ContainsAny(",;|")
        && (line.Length == 1 || (line.Length == 2 && TextSample.IsNumber(line[1])));
}

using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Scores;

/// <summary>Words the error for a name that is no page's, with the page that was most likely meant.</summary>
internal static class UnknownPage
{
    private const int LongestCompared = 2048;
    private const int Unlike = 3;

    /// <summary>Every rank calls it, and gets the same text.</summary>
    public static string Problem(Graph graph, ReadOnlySpan<byte> name)
    {
        string found = $"found {Printable.Quote(name)}";
        if (graph.Labels is NumberedLabels { First: long first })
            return $"{found}, expected a page of the graph, which are numbered {first} to {first + graph.Pages - 1}";
        string? nearest = Nearest(graph, Encoding.UTF8.GetString(name).ToLowerInvariant());
        string hint = NearMatch.Hint(nearest is null ? null : Printable.Quote(nearest));
        return $"{found}{hint}, expected a page of the graph";
    }

    private static string? Nearest(Graph graph, string typed)
    {
        // A number that is one digit off is another page, and no slip.
        int slips = typed.All(char.IsAsciiDigit) ? 0 : NearMatch.SlipsIn(typed);
        Span<char> decoded = stackalloc char[LongestCompared];
        Span<char> label = stackalloc char[LongestCompared];
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        int least = Unlike;
        string? nearest = null;
        for (int row = 0; row < graph.Rows && least > 0; row++)
        {
            if (!Encoding.UTF8.TryGetChars(graph.Labels.Of(row, scratch), decoded, out int length))
                continue;
            ((ReadOnlySpan<char>)decoded[..length]).ToLowerInvariant(label);
            int distance = DistanceOf(label[..length], typed, slips);
            if (distance < least)
            {
                least = distance;
                nearest = decoded[..length].ToString();
            }
        }

        ICommunicator world = graph.Machine.World;
        int[] distances = world.Concatenate<int>([least]);
        int best = distances.Min();
        return best == Unlike ? null : world.Broadcast(nearest, from: Array.IndexOf(distances, best));
    }

    /// <summary>The end of an address, such as <c>about.html</c>, counts as one slip from the whole.</summary>
    private static int DistanceOf(ReadOnlySpan<char> label, string typed, int slips)
    {
        int distance = NearMatch.Distance(typed, label, slips);
        if (distance <= slips)
            return distance;
        bool isEnd = label.EndsWith(typed) && (typed.StartsWith('/') || label[..^typed.Length].EndsWith('/'));
        return isEnd ? 1 : Unlike;
    }
}

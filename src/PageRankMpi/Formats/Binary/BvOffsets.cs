using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Binary;

/// <summary>Where a reader of a BVGraph starts.</summary>
/// <param name="Bits">The positions of the pages that may be copied from, and last of the page itself.</param>
internal sealed record BvStart(int Page, long[] Bits);

/// <summary>Reads NAME.offsets, which holds the length in bits of each page of a BVGraph.</summary>
internal static class BvOffsets
{
    /// <summary>Writers pad the graph to a whole word or two.</summary>
    private const int MostPadding = 16;

    public static string PathOf(string graph) => Path.ChangeExtension(graph, ".offsets");

    /// <summary>
    /// The first page at or after each of some rising positions, or null if the offsets are not those of the graph. Not
    /// every writer gives them the graph's byte order, so both are tried.
    /// </summary>
    public static BvStart[]? Find(InputFile graph, BvProperties properties, long[] bits) =>
        Find(graph, properties, bits, properties.IsLittleEndian)
        ?? Find(graph, properties, bits, !properties.IsLittleEndian);

    private static BvStart[]? Find(InputFile graph, BvProperties properties, long[] bits, bool littleEndian)
    {
        List<BvStart> starts = [];
        Queue<long> recent = [];
        long reach = properties.Reach;
        long position = 0;
        try
        {
            using FileStream stream = File.OpenRead(PathOf(graph.Name));
            Func<long> length = properties.Code(new BitReader(stream, littleEndian), "OFFSETS", "GAMMA");
            for (int page = 0; page <= properties.Pages; page++)
            {
                recent.Enqueue(position += length());
                if (recent.Count > reach + 1)
                    recent.Dequeue();
                if ((page == 0 && position != 0) || position > 8 * graph.Length)
                    return null;
                while (starts.Count < bits.Length && (position >= bits[starts.Count] || page == properties.Pages))
                    starts.Add(new BvStart(page, [.. recent]));
            }
        }
        catch (Exception fault) when (fault is InvalidDataException || FileNames.IsFileFault(fault))
        {
            return null;
        }
        return graph.Length - position / 8 <= MostPadding ? [.. starts] : null;
    }
}

using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Partitioning;

/// <summary>
/// Groups a rank's pages into sites, none much heavier than a limit. A site that spans two ranks counts as two.
/// </summary>
internal static class Sites
{
    private const int DeepestPath = 4;

    /// <summary>
    /// Pages that are not URLs are taken to be in crawl order, where links this short stay within a site.
    /// </summary>
    private const int ShortLink = 8;

    /// <summary>Each own page's site, counted from 0, and the sites' weights.</summary>
    /// <param name="lightest">Runs of pages without URLs are joined up to this weight.</param>
    public static (NativeArray<int> Of, List<long> Weights) Find(Graph graph, long lightest, long heaviest)
    {
        CsrMatrix block = graph.InLinks.Csr;
        bool urls =
            block.Rows > 0 && graph.Labels.Of(block.Rows / 2, new byte[Labels.ScratchBytes]).Contains((byte)'/');
        NativeArray<int> groups = urls ? ByUrl(graph, heaviest) : ByGaps(block, lightest);

        // A group that is still too heavy is cut up in page order.
        List<long> weights = [];
        using var current = new NativeArray<int>(block.Rows);
        for (int row = 0; row < block.Rows; row++)
        {
            ref int site = ref current[groups[row]];
            if (site == 0 || weights[site - 1] + Weight(block, row) > heaviest)
            {
                weights.Add(0);
                site = weights.Count;
            }

            weights[groups[row] = site - 1] += Weight(block, row);
        }

        return (groups, weights);
    }

    private static long Weight(CsrMatrix block, int row) => Math.Max(1, block.Offsets[row + 1] - block.Offsets[row]);

    /// <summary>By host; a host that is too heavy, by one more folder of the path, and so on.</summary>
    private static NativeArray<int> ByUrl(Graph graph, long heaviest)
    {
        CsrMatrix block = graph.InLinks.Csr;
        var groups = new NativeArray<int>(block.Rows);
        using var depths = new NativeArray<int>(block.Rows);
        for (int round = 0; round <= DeepestPath; round++)
        {
            using var prefixes = new NameTable();
            using var weights = new NativeArray<long>(block.Rows);
            for (int row = 0; row < block.Rows; row++)
            {
                weights[groups[row] = prefixes.Intern(Prefix(graph.Labels.Of(row, []), depths[row]))] += Weight(
                    block,
                    row
                );
            }
            if (!weights.Span.ContainsAnyExceptInRange(0, heaviest))
                break;
            for (int row = 0; row < block.Rows; row++)
                depths[row] += weights[groups[row]] > heaviest ? 1 : 0;
        }

        return groups;
    }

    private static ReadOnlySpan<byte> Prefix(ReadOnlySpan<byte> url, int folders)
    {
        int end = url.IndexOf("://"u8) is >= 0 and int scheme ? scheme + 3 : 0;
        for (int slashes = 0; slashes <= folders; slashes++)
        {
            int slash = url[end..].IndexOf((byte)'/');
            if (slash < 0)
                return slashes == 0 ? url : url[..end];
            end += slash + 1;
        }

        return url[..end];
    }

    /// <summary>Starts a group at a page that none of the few before it links to.</summary>
    private static NativeArray<int> ByGaps(CsrMatrix block, long lightest)
    {
        var groups = new NativeArray<int>(block.Rows);
        long weight = 0;
        for (int row = 0, group = 0; row < block.Rows; row++)
        {
            if (weight > lightest && !block.Row(row).ContainsAnyInRange(row - ShortLink, row - 1))
            {
                group++;
                weight = 0;
            }
            groups[row] = group;
            weight += Weight(block, row);
        }

        return groups;
    }
}

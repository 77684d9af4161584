using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking;

/// <summary>The terms of a page's row of x = α (Pᵀx + u dᵀx) + (1 − α) v.</summary>
/// <param name="Place">One more than the number of pages that score higher.</param>
/// <param name="FromLinks">What each of this rank's rows gives the page, the largest first.</param>
internal sealed record ScoreSources(
    double Score,
    long Place,
    List<(int Row, double Amount)> FromLinks,
    double FromTeleport,
    double FromDangling
)
{
    /// <summary>Whether scores under some options are the sum of these terms.</summary>
    public static bool Explains(RankOptions options) =>
        options is { Model: Model.Pagerank, Dangling: DanglingModel.Teleport or DanglingModel.Uniform };

    /// <summary>Every rank calls it.</summary>
    /// <param name="row">The page's row, or -1 on the ranks that do not have it.</param>
    public static ScoreSources Of(Graph graph, RankOptions options, ReadOnlySpan<double> scores, int row)
    {
        ICommunicator world = graph.Machine.World;
        double score = world.Sum(row < 0 ? 0 : scores[row]);
        long higher = 0;
        CompensatedSum dangling = default;
        for (int other = 0; other < graph.Rows; other++)
        {
            higher += scores[other] > score ? 1 : 0;
            dangling.Add(graph.Transitions.Dangles(other) ? scores[other] : 0);
        }

        double teleportShare = ShareOf(graph, options.Teleport, row);
        bool danglingDiffers = options.DanglingWeights is not null || options.Dangling == DanglingModel.Uniform;
        double danglingShare = danglingDiffers ? ShareOf(graph, options.DanglingWeights, row) : teleportShare;
        return new ScoreSources(
            score,
            1 + world.Sum(higher),
            OwnLinks(graph, options.Alpha, scores, row),
            (1 - options.Alpha) * teleportShare,
            options.Alpha * world.Sum(dangling.Value) * danglingShare
        );
    }

    private static double ShareOf(Graph graph, PageWeights? weights, int row)
    {
        if (weights is null)
            return 1.0 / graph.Pages;
        using Vector shares = weights.Resolve(graph);
        return graph.Machine.World.Sum(row < 0 ? 0 : shares[row]);
    }

    private static List<(int, double)> OwnLinks(Graph graph, double alpha, ReadOnlySpan<double> scores, int row)
    {
        CsrMatrix csr = graph.InLinks.Csr;
        List<(PageId Source, double Weight)> links = [];
        for (int place = 0; row >= 0 && place < csr.Row(row).Length; place++)
            links.Add((graph.Halo.PageOf(csr.Row(row)[place]), csr.WeightOf(csr.Offsets[row] + place)));

        Dictionary<int, double> amounts = [];
        foreach (
            (PageId source, double weight) in graph.Machine.World.Concatenate<(PageId, double)>(
                CollectionsMarshal.AsSpan(links)
            )
        )
        {
            long own = source - graph.Halo.First;
            if (own < 0 || own >= graph.Rows)
                continue;
            double share = weight * graph.Transitions.Scale[own];
            CollectionsMarshal.GetValueRefOrAddDefault(amounts, (int)own, out _) += alpha * share * scores[(int)own];
        }

        return [.. amounts.OrderByDescending(link => link.Value).Select(link => (link.Key, link.Value))];
    }
}

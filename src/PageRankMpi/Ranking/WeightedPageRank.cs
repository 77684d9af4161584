using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking;

internal enum Model
{
    Pagerank,
    Wpr,
}

/// <summary>
/// Xing and Ghorbani's model. The link from j to i carries the share (Iᵢ/ΣI)·(Oᵢ/ΣO) of j's score, where I and O count
/// links in and out and the sums run over j's targets. If all of those dangle, the second factor is 0/0, and they
/// share it equally. The shares add up to at most 1; the rest leaks, as the score of a dangling page does.
/// </summary>
internal static class WeightedPageRank
{
    /// <summary>What the shares and the leak add to the certificate's count of roundings.</summary>
    public const int Roundings = 12;

    /// <summary>The layout of an unweighted matrix that has the shares as its weights. Every rank calls it.</summary>
    public static TransitionMatrix Of(ICommunicator world, TransitionMatrix matrix)
    {
        if (!matrix.Links.IsWeighted)
            return matrix.Layouts.Get(Model.Wpr, () => Build(world, matrix));
        throw new InputException(
            $"found both {RankSetting.Model} wpr (which makes its own weights) and {ReadSetting.Weighted}, "
                + "expected at most one of them"
        );
    }

    private static TransitionMatrix Build(ICommunicator world, TransitionMatrix matrix)
    {
        Vector shares = Shares(world, matrix.Links);
        LinkMatrix links = matrix.Links.Successor(
            world,
            new CsrMatrix(matrix.Csr.Offsets.Clone(), matrix.Csr.Columns.Clone(), shares)
        );

        // The shares are used as they are, so the scale is 1.
        var scale = new Vector(matrix.Rows);
        Vector leak = links.OutWeights(world);
        for (int row = 0; row < matrix.Rows; row++)
        {
            scale[row] = matrix.Dangles(row) ? 0 : 1;
            leak[row] = Math.Max(0, 1 - leak[row]);
        }

        return new TransitionMatrix(links, scale, leak);
    }

    private static Vector Shares(ICommunicator world, LinkMatrix links)
    {
        CsrMatrix csr = links.Csr;
        using var exchange = new HaloExchange(world, links.Halo);
        using Vector degrees = SumOverTargets(_ => 1);
        using Vector linksIn = SumOverTargets(row => csr.Row(row).Length);
        using Vector linksOut = SumOverTargets(row => degrees[row]);

        var shares = new Vector(csr.Links);
        for (int row = 0; row < csr.Rows; row++)
        {
            for (long link = csr.Offsets[row]; link < csr.Offsets[row + 1]; link++)
            {
                int source = csr.Columns[link];
                double byLinksIn = csr.Row(row).Length / linksIn[source];
                double byLinksOut = linksOut[source] == 0 ? 1 / degrees[source] : degrees[row] / linksOut[source];
                shares[link] = byLinksIn * byLinksOut;
            }
        }

        return shares;

        Vector SumOverTargets(Func<int, double> ofRow)
        {
            var sums = new Vector(links.Halo.Columns);
            for (int row = 0; row < csr.Rows; row++)
            {
                double value = ofRow(row);
                foreach (int source in csr.Row(row))
                    sums[source] += value;
            }

            exchange.AddToOwners(sums);
            exchange.UpdateGhosts(sums);
            return sums;
        }
    }
}

using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;

namespace PageRankMpi.Orderings;

/// <summary>
/// What a few thousand evenly spaced rows show of the order that the pages are in. All ranks get the same figures.
/// </summary>
/// <param name="Far">The share of links from beyond the cache's reach.</param>
/// <param name="Scattered">The share of links that span more than a sixteenth of the rank's rows.</param>
/// <param name="Backwards">
/// The share of the flow that runs against the order, as nearly all does in a citation graph.
/// </param>
internal sealed record LinkSample(double Far, double Scattered, double Backwards)
{
    private const int SampledRows = 2000;
    private const int LinksPerRow = 16;

    public static LinkSample Of(ICommunicator world, TransitionMatrix matrix) =>
        matrix.Layouts.Get(matrix, () => Take(world, matrix));

    private static LinkSample Take(ICommunicator world, TransitionMatrix matrix)
    {
        CsrMatrix csr = matrix.Csr;
        double links = 0;
        double far = 0;
        double scattered = 0;
        double flow = 0;
        double backwards = 0;
        for (long row = 0; row < matrix.Rows; row += 1 + matrix.Rows / SampledRows)
        {
            long first = csr.Offsets[row];
            long end = csr.Offsets[row + 1];
            for (long link = first; link < end; link += 1 + (end - first) / LinksPerRow)
            {
                int source = csr.Columns[link];
                bool own = (uint)source < (uint)matrix.Rows;
                long distance = own ? Math.Abs(source - row) : long.MaxValue;
                double share =
                    own && distance > 0 && matrix.Scale[row] > 0 ? matrix.Scale[source] * csr.WeightOf(link) : 0;
                links++;
                far += distance > 4 * FarReads.Near ? 1 : 0;
                scattered += distance > matrix.Rows / 16 ? 1 : 0;
                flow += share;
                backwards += source > row ? share : 0;
            }
        }

        Span<double> sums = [links, far, scattered, flow, backwards];
        world.AllReduce(sums, Reduction.Sum);
        return new LinkSample(
            sums[1] / Math.Max(1, sums[0]),
            sums[2] / Math.Max(1, sums[0]),
            sums[3] > 0 ? sums[4] / sums[3] : 0
        );
    }
}

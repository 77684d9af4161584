using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Orderings;

/// <summary>
/// What a thousand evenly spaced rows show of the links within a rank. All ranks get the same figures.
/// </summary>
/// <param name="Far">The share of links from beyond the cache's reach.</param>
/// <param name="Backwards">The share of the flow against the order, which in a citation graph is nearly all.</param>
/// <param name="Clustered">The share of pages that have most of the same links in as a page that links to them.</param>
internal sealed record LinkSample(double Far, double Backwards, double Clustered)
{
    private const int SampledRows = 1000;
    private const int LinksPerRow = 8;

    /// <summary>Longer rows are those of hubs, which have links in common with every page.</summary>
    private const int LongestCompared = 64;

    /// <summary>With fewer rows than this, the second-level cache holds the whole vector in any order.</summary>
    private const int RowsInCache = 100_000;

    public bool RunsBackwards => Backwards > 0.75;

    /// <summary>The order that suits the graph: its own, unless that scatters the reads.</summary>
    public Arrangement Arrangement =>
        this switch
        {
            { Far: > 0.5, Clustered: > 0.1 } => Arrangement.BreadthFirst,
            { Far: > 0.5 } => Arrangement.ByDegree,
            { RunsBackwards: true } => Arrangement.Reversed,
            _ => Arrangement.AsGiven,
        };

    /// <summary>The same, or cache blocks where no order helps and the vector is large. Every rank calls it.</summary>
    public static Arrangement ForOneVector(ICommunicator world, TransitionMatrix matrix)
    {
        Arrangement order = Of(world, matrix).Arrangement;
        bool takesBlocks = order == Arrangement.ByDegree && !world.Any(!BlockedMatrix.Suits(matrix));
        return takesBlocks ? Arrangement.CacheBlocks : order;
    }

    public static LinkSample Of(ICommunicator world, TransitionMatrix matrix) =>
        matrix.Layouts.Get(matrix, () => Take(world, matrix));

    private static LinkSample Take(ICommunicator world, TransitionMatrix matrix)
    {
        CsrMatrix csr = matrix.Csr;
        bool outgrowsCache = matrix.Rows > RowsInCache;
        Share far = default;
        Share backwards = default;
        Share clustered = default;
        for (long row = 0; row < matrix.Rows; row += 1 + matrix.Rows / SampledRows)
        {
            long first = csr.Offsets[row];
            long end = csr.Offsets[row + 1];
            for (long link = first; link < end; link += 1 + (end - first) / LinksPerRow)
            {
                int source = csr.Columns[link];
                if (source >= matrix.Rows || source == row)
                    continue;
                far.Add(outgrowsCache && Math.Abs(source - row) > 2 * FarReads.Near);
                if (!matrix.Dangles((int)row))
                    backwards.Add(source > row, matrix.Scale[source] * csr.WeightOf(link));
            }

            if (outgrowsCache && end > first)
                clustered.Add(ResemblesASource(csr, (int)row));
        }

        return new LinkSample(far.OverAll(world), backwards.OverAll(world), clustered.OverAll(world));
    }

    private static bool ResemblesASource(CsrMatrix csr, int row)
    {
        ReadOnlySpan<int> sources = csr.Row(row);
        foreach (int source in sources.Length <= LongestCompared ? sources[..Math.Min(4, sources.Length)] : [])
        {
            ReadOnlySpan<int> theirs = source < csr.Rows && source != row ? csr.Row(source) : [];
            if (theirs.Length is 0 or > LongestCompared)
                continue;
            int shared = 0;
            foreach (int other in theirs)
                shared += other == row || sources.Contains(other) ? 1 : 0;
            if (4 * shared >= theirs.Length)
                return true;
        }

        return false;
    }

    private struct Share
    {
        private double _hits;
        private double _all;

        public void Add(bool isHit, double weight = 1)
        {
            _hits += isHit ? weight : 0;
            _all += weight;
        }

        public readonly double OverAll(ICommunicator world)
        {
            Span<double> sums = [_hits, _all];
            world.AllReduce(sums, Reduction.Sum);
            return sums[1] > 0 ? sums[0] / sums[1] : 0;
        }
    }
}

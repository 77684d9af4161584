using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <param name="Error">An estimate of the L1 error from the rate of convergence. HITS has no proven bound.</param>
internal sealed record HitsResult(Vector Hubs, Vector Authorities, long Iterations, double Error) : IDisposable
{
    public void Dispose()
    {
        Hubs.Dispose();
        Authorities.Dispose();
    }
}

/// <summary>
/// Kleinberg's hubs and authorities: a ← Aᵀh and h ← A a, from equal hubs. No term is negative, and where the
/// leading eigenvalue repeats the limit is still one vector: the projection of that start on its eigenspace.
/// </summary>
internal static class Hits
{
    private const double RoundingLevel = 1e-15;

    /// <summary>The graph's links are used up; its labels remain.</summary>
    public static HitsResult Of(Graph graph, double tolerance, long limit)
    {
        using var arena = new Arena();
        RowBlock bySource = arena.Own(RowBlockBuilder.Transposed(graph.Machine, graph.Block));
        Workspace toHubs = Multiplier(
            graph.Machine,
            bySource,
            arena.Own(new Halo(graph.Machine.World, bySource.Partition, bySource.Sources)),
            arena
        );
        Workspace toAuthorities = Multiplier(graph.Machine, graph.Block, graph.Halo, arena);

        Vector hubs = new(graph.Block.Rows);
        Vector authorities = new(graph.Block.Rows);
        Vector next = toHubs.NewVector();
        toHubs.Chain.Teleport.CopyTo(hubs);
        double previous = double.PositiveInfinity;
        for (long iteration = 1; ; iteration++)
        {
            double change = Update(toAuthorities, hubs, authorities) + Update(toHubs, authorities, hubs);
            double error =
                change <= RoundingLevel ? change
                : iteration > 2 && change < previous ? change / (1 - change / previous)
                : double.PositiveInfinity;
            if (error <= Math.Max(tolerance, RoundingLevel) || iteration >= limit)
                return new HitsResult(hubs, authorities, iteration, Math.Min(2, error));
            previous = change;
        }

        // With no links at all, Normalise leaves the uniform vector.
        double Update(Workspace work, Vector from, Vector to)
        {
            work.Operator.Spread(from);
            work.Operator.Multiply(next, a: 1, b: 0);
            work.Normalise(next);
            work.Space.Combine(to, [1, -1], [to, next]);
            double moved = work.Space.Reduce(Measure.L1(to));
            to.CopyFrom(next);
            return moved;
        }
    }

    /// <summary>PageRank's operator with every scale 1 multiplies by the plain matrix.</summary>
    private static Workspace Multiplier(Machine machine, RowBlock block, Halo halo, Arena arena)
    {
        Exchange exchange = arena.Own(Exchange.Create(ExchangeKind.Auto, machine.World, block.Partition, halo));
        exchange.Renumber(block.Sources, machine.Team);
        Vector ones = arena.New<double>(block.Rows);
        ones.Span.Fill(1);
        var chain = new Chain(
            machine,
            Simd.For(SimdLevel.Auto),
            block,
            halo,
            exchange,
            ones,
            1,
            arena.Own(new Jump(block.Rows, block.Partition.Pages))
        );
        return arena.Own(new Workspace(chain, RowLayout.SlicedOnly, new Tally(long.MaxValue)));
    }
}

using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>Takes a loaded graph to certified scores. Every rank calls it.</summary>
internal static class Ranker
{
    /// <summary>Ranks the pages. The graph's links are used up; its labels remain.</summary>
    public static RankResult Rank(Graph graph, RankOptions options)
    {
        options.Validate();
        ICommunicator world = graph.Machine.World;
        var clock = Stopwatch.StartNew();
        double waited = world.WaitSeconds;

        using var arena = new Arena();
        Chain chain = ChainOf(graph, options, arena);
        var certificate = new Certificate(options.Alpha, world.Size);
        var tally = new Tally(options.IterationLimit, options.Progress is null ? null : (iteration, residual) => options.Progress(iteration, certificate.AfterStep(residual) ?? residual));
        Method method = Methods.Named(options.Method);
        Workspace work = arena.Own(new Workspace(chain, method.Layout, tally));

        var x = new Vector(chain.Rows);
        if (options.Iterations is null)
            chain.Teleport.CopyTo(x);
        else
            x.Span.Fill(1.0 / graph.Pages);
        RankResult result = new Convergence(work, method.Create(work, options.Settings), certificate, options).Run(x);

        double links = world.Sum(tally.LinksVisited);
        return result with
        {
            CertifiedTop = result.ErrorBound is double bound ? TopOrder.Certified(world, x, bound) : 0,
            Iterations = tally.Iterations,
            Matvecs = graph.Links > 0 ? links / graph.Links : work.Operator.Products,
            Flops = 2 * links + world.Sum(tally.VectorFlops),
            Plan = method.Name == "auto" ? "power" : method.Name,
            Remarks = [.. tally.Remarks],
            Exchange = chain.Exchange.Kind,
            Simd = chain.Simd.Level,
            BytesSentPerStep = chain.Exchange.BytesSent,
            Seconds = clock.Elapsed.TotalSeconds,
            WaitSeconds = world.WaitSeconds - waited,
        };
    }

    private static Chain ChainOf(Graph graph, RankOptions options, Arena arena)
    {
        RowBlock block = arena.Own(graph.Block);
        Jump teleport = arena.Own(options.Teleport is null ? new Jump(block.Rows, graph.Pages) : new Jump(options.Teleport.Resolve(graph)));
        if (options.Alpha == 1 && options.Iterations is null && !Uniqueness.Holds(graph, teleport))
            throw new InputException("with --alpha 1 the scores are not unique: the graph has several sets of pages that no link leaves. Use an alpha below 1");

        Exchange exchange = arena.Own(Exchange.Create(options.Exchange, graph.Machine.World, block.Partition, graph.Halo));
        exchange.Renumber(block.Sources, graph.Machine.Team);
        Vector scale = arena.Own(graph.OutWeights);
        foreach (ref double weight in scale.Span)
            weight = weight == 0 ? 0 : 1 / weight;
        return new Chain(graph.Machine, Simd.For(options.Simd), block, exchange, scale, options.Alpha, teleport);
    }
}

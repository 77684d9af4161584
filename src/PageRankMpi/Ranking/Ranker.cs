using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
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
        var certificate = new Certificate(
            options.Alpha,
            world.Size,
            options.Model == Model.Wpr ? WeightedPageRank.Roundings + world.Size : 0
        );
        var tally = new Tally(options.IterationLimit, (iteration, residual) =>
            options.Progress?.Invoke(iteration, certificate.AfterStep(residual) ?? residual)
        );
        Checkpoints? checkpoints = options.Checkpoint is null
            ? null
            : new Checkpoints(graph, options, options.Checkpoint, tally);
        var problem = new Problem(graph, options, arena, tally.Remarks);
        var stack = new SolverStack(options, tally, arena);
        (Workspace work, ISolver solver) = stack.For(problem.Chain);
        double setUp = clock.Elapsed.TotalSeconds;
        checkpoints?.Resume(problem.Chain, problem.Start);
        if (options.Cancellation is { } token)
            tally.PauseWhen(() => token.IsCancellationRequested, world);
        Action<Vector> onPause = checkpoints is null
            ? _ => throw new OperationCanceledException(options.Cancellation ?? default)
            : checkpoints.Save;
        RankResult result = new Convergence(work, solver, certificate, options, onPause).Run(problem.Start);
        tally.Paused = false;
        checkpoints?.Save(result.Scores);

        double links = world.Sum(tally.LinksVisited);
        double matrix = world.Sum(problem.Chain.Links);
        return result with
        {
            CertifiedTop = result.ErrorBound is double bound ? TopOrder.Certified(world, result.Scores, bound) : 0,
            Iterations = tally.Iterations,
            Matvecs = matrix > 0 ? links / matrix : work.Operator.Products,
            Flops = 2 * links + world.Sum(tally.VectorFlops),
            Plan = stack.Plan,
            Remarks = [.. tally.Remarks],
            Exchange = (problem.Chain.Tile?.Targets ?? problem.Chain.Exchange).Kind,
            Simd = problem.Chain.Simd.Level,
            BytesSentPerStep = problem.Chain.Tile?.BytesSent ?? problem.Chain.Exchange.BytesSent,
            Links = problem.Chain.Tile?.Block.Links ?? graph.Block.Links,
            Seconds = clock.Elapsed.TotalSeconds,
            SetupSeconds = setUp,
            WaitSeconds = world.WaitSeconds - waited,
        };
    }
}

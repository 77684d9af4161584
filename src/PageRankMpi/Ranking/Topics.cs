using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;

namespace PageRankMpi.Ranking;

internal sealed record RankedTopic(string Name, Vector Scores, double ErrorBound);

/// <summary>Ranks a graph for many personalizations at once, each with its own bound.</summary>
internal static class Topics
{
    /// <summary>Scores are recovered from x·unit, which rounds a little more than the one-vector step.</summary>
    private const int Roundings = 8;

    /// <summary>
    /// The graph's links are used up. The result is that of the topic with the widest bound; the caller owns all
    /// scores.
    /// </summary>
    public static (List<RankedTopic> Topics, RankResult Worst) Rank(Graph graph, string file, RankOptions options)
    {
        Validate(options);
        ICommunicator world = graph.Machine.World;
        (List<string> names, List<(int Row, int Topic, double Weight)> teleports) = TopicFile.Teleports(graph, file);
        var clock = Stopwatch.StartNew();
        double waited = world.WaitSeconds;
        using var arena = new Arena();
        var problem = new Problem(graph, options with { Exchange = ExchangeKind.Halo }, arena, []);
        arena.Own(problem.Start);
        TopicOperator vectors = arena.Own(TopicOperator.For(problem.Chain, names.Count, teleports));

        var certificate = new Certificate(options.Alpha, world.Size, Roundings);
        double[] residuals = new double[names.Count];
        double target = certificate.Target(options.Tolerance);
        long iterations = 0;
        if (options.Method != "power")
            Iterate(() => vectors.Sweep(residuals), options.IterationLimit - 1, target / 0.6);
        vectors.Normalise();
        Iterate(() => vectors.Step(residuals), options.IterationLimit, target);

        List<RankedTopic> topics =
        [
            .. names.Select(
                (name, topic) =>
                    new RankedTopic(name, vectors.Scores(topic), certificate.AfterStep(residuals[topic])!.Value)
            ),
        ];
        RankedTopic worst = topics.MaxBy(topic => topic.ErrorBound)!;
        bool converged = worst.ErrorBound <= options.Tolerance;
        return (
            topics,
            new RankResult(
                worst.Scores,
                converged ? StopReason.Converged
                    : iterations >= options.IterationLimit ? StopReason.IterationCap
                    : StopReason.RoundingLimit
            )
            {
                ErrorBound = worst.ErrorBound,
                Residual = residuals.Max(),
                Converged = converged,
                CertifiedTop = topics.Min(topic => TopOrder.Certified(world, topic.Scores, topic.ErrorBound)),
                Iterations = iterations,
                Matvecs = iterations,
                Flops = (2.0 * graph.Links + 8.0 * graph.Pages) * iterations * names.Count,
                Plan = $"{(options.Method == "power" ? "power" : "Gauss-Seidel")} on {names.Count} vectors at once",
                Exchange = ExchangeKind.Halo,
                Simd = problem.Chain.Simd.Level,
                Links = graph.Block.Links,
                BytesSentPerStep = problem.Chain.Exchange.BytesSent * ((names.Count + 7) & -8),
                Seconds = clock.Elapsed.TotalSeconds,
                WaitSeconds = world.WaitSeconds - waited,
            }
        );

        void Iterate(Action step, long limit, double goal)
        {
            for (var stagnation = new Solvers.Stagnation(patience: 25); iterations < limit; )
            {
                step();
                iterations++;
                options.Progress?.Invoke(iterations, certificate.AfterStep(residuals.Max())!.Value);
                if (residuals.Max() <= goal || stagnation.After(residuals.Max()))
                    return;
            }
        }
    }

    private static void Validate(RankOptions options)
    {
        options.Validate();
        if (options.Method is not ("auto" or "power" or "gauss-seidel"))
        {
            throw new InputException(
                $"--topics does not fit --method {options.Method}; it is for auto, power, gauss-seidel"
            );
        }
        string? misfit = options switch
        {
            { Teleport: not null } => "--seed or --personalize",
            { Alpha: 1 } => "--alpha 1",
            { DanglingWeights: not null } or { Dangling: DanglingModel.Uniform or DanglingModel.Remove } =>
                "this --dangling",
            { Iterations: not null } or { UntilTop: not null } or { Start: not null } or { Checkpoint: not null } =>
                "--iterations, --until-top, --start or --checkpoint",
            { Lump: true } or { Order: not null } or { Model: not Model.Pagerank } => "--lump, --order or --model",
            { Layout: not Layout.Rows } or { Exchange: not (ExchangeKind.Auto or ExchangeKind.Halo) } =>
                "this --layout or --exchange",
            _ => null,
        };
        if (misfit is not null)
            throw new InputException($"found both --topics and {misfit}, expected at most one of them");
    }
}

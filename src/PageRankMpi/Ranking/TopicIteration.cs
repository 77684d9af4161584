using PageRankMpi.Distribution;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>Many teleport vectors, each of which sums to 1.</summary>
/// <param name="Entries">Their entries on this rank.</param>
internal sealed record TopicSet(IReadOnlyList<string> Names, IReadOnlyList<(int Row, int Topic, double Weight)> Entries)
{
    /// <summary>Every rank calls it.</summary>
    public static TopicSet Read(Graph graph, string file)
    {
        (List<string> names, List<(int, int, double)> entries) = TopicFile.Teleports(graph, file);
        return new TopicSet(names, entries);
    }
}

/// <summary>
/// PageRank for many teleport vectors at once: Gauss-Seidel sweeps, then Power steps, which certify each vector.
/// </summary>
internal sealed class TopicIteration : IFixedPointIteration
{
    /// <summary>Scores are recovered from x·unit, which rounds a little more than the one-vector step.</summary>
    private const int Roundings = 8;

    /// <summary>The residual that a sweep typically leaves, as a share of its change.</summary>
    private const double ResidualShare = 0.6;

    private readonly IReadOnlyList<string> _names;
    private readonly ConvergenceMonitor _monitor;
    private readonly Certificate _certificate;
    private readonly TopicOperator _vectors;
    private readonly double[] _residuals;
    private readonly bool _sweeps;

    public TopicIteration(
        Graph graph,
        TopicSet topics,
        RankOptions options,
        Backend backend,
        ConvergenceMonitor monitor
    )
    {
        _names = topics.Names;
        _monitor = monitor;
        _certificate = new Certificate(options.Alpha, backend.World.Size, Roundings);
        _residuals = new double[_names.Count];
        _sweeps = options.Method != Methods.Power;
        PageRankProblem problem = new SurferModel(graph, options, monitor.Notes).Problem(backend);
        _vectors = backend.Own(TopicOperator.For(backend, problem, _names.Count, topics.Entries));

        long bytesPerPage = sizeof(double) * ((_names.Count + 7) & -8);
        Cost = new ProductCost(
            graph.InLinks.Links,
            ExchangeKind.Halo,
            Traffic.Of(backend.World, peer => bytesPerPage * problem.Matrix.Halo.SharedCounts[peer])
        );
    }

    public Certificate? Certificate => _certificate;

    public string Plan => $"{(_sweeps ? "Gauss-Seidel" : "power")} on {_names.Count} vectors at once";

    public ProductCost Cost { get; }

    public Accuracy Converge(double target)
    {
        // The last iteration is kept for the step that certifies.
        if (_sweeps && _monitor.Iterations + 1 < _monitor.Limit)
        {
            _monitor.Limit--;
            Repeat(_vectors.Sweep, target / ResidualShare);
            _monitor.Limit++;
        }

        _vectors.Normalise();
        Repeat(_vectors.Step, target);
        return new Accuracy(_residuals.Max(), _certificate.AfterStep(_residuals.Max()));
    }

    public IReadOnlyList<ScoreVector> Finish(Accuracy reached) =>
        [
            .. _names.Select(
                (name, topic) =>
                    new ScoreVector(name, _vectors.Scores(topic), _certificate.AfterStep(_residuals[topic]))
            ),
        ];

    private void Repeat(Action<Span<double>> iterate, double target)
    {
        var stagnation = new Stagnation(patience: 25);
        do
        {
            iterate(_residuals);
        } while (_monitor.Step(_residuals.Max(), target) && !stagnation.After(_residuals.Max()));
    }
}

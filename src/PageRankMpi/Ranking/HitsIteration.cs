using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>
/// Kleinberg's hubs and authorities: a ← Aᵀh and h ← A a, from equal hubs. No term is negative, and where the leading
/// eigenvalue repeats the limit is still one vector: the projection of that start on its eigenspace. There is no proven
/// bound, so the error is estimated from the rate of convergence.
/// </summary>
internal sealed class HitsIteration : IFixedPointIteration
{
    private const double RoundingLevel = 1e-15;
    private const double LargestError = 2;

    private readonly ConvergenceMonitor _monitor;
    private readonly GoogleOperator _toHubs;
    private readonly GoogleOperator _toAuthorities;
    private readonly Vector _hubs;
    private readonly Vector _authorities;
    private readonly Vector _next;
    private double _previousChange = double.PositiveInfinity;

    /// <param name="start">The hubs to start from, in place of equal ones.</param>
    public HitsIteration(Graph graph, PageWeights? start, Backend backend, ConvergenceMonitor monitor)
    {
        _monitor = monitor;
        _hubs = backend.Own(new Vector(graph.Rows));
        _authorities = backend.Own(new Vector(graph.Rows));
        _next = backend.New<double>(graph.Rows);

        ProbabilityVector uniform = backend.Own(ProbabilityVector.Uniform(graph.Rows, graph.Pages));
        if (start is null)
            uniform.CopyTo(_hubs);
        else
            _hubs.CopyFrom(backend.Own(start.Resolve(graph)));
        Vector ones = backend.New<double>(graph.Rows);
        ones.Span.Fill(1);
        _toHubs = Unscaled(graph.InLinks.Transposed(backend.Machine));
        _toAuthorities = Unscaled(graph.InLinks);

        // With every scale 1, PageRank's operator multiplies by the adjacency matrix.
        GoogleOperator Unscaled(LinkMatrix links) =>
            new(
                backend,
                new PageRankProblem(new TransitionMatrix(links, ones), Alpha: 1, uniform),
                MatrixFormat.SlicedOnly
            );
    }

    public Certificate? Certificate => null;

    public string Plan => "HITS";

    public ProductCost Cost => _toAuthorities.Cost;

    public Accuracy Converge(double target)
    {
        double error;
        do
        {
            double change = Update(_toAuthorities, _hubs, _authorities) + Update(_toHubs, _authorities, _hubs);
            error = Math.Min(LargestError, ErrorAfter(change));
            _previousChange = change;
        } while (_monitor.Step(error, Math.Max(target, RoundingLevel)));
        return new Accuracy(error, ErrorBound: null);
    }

    public IReadOnlyList<ScoreVector> Finish(Accuracy reached) =>
        [new ScoreVector("authority", _authorities.Clone(), null), new ScoreVector("hub", _hubs.Clone(), null)];

    /// <summary>The sum of this change and all later ones, if they go on shrinking as this one did.</summary>
    private double ErrorAfter(double change)
    {
        if (change <= RoundingLevel)
            return change;
        bool rateIsKnown = _monitor.Iterations >= 2 && change < _previousChange;
        return rateIsKnown ? change / (1 - change / _previousChange) : double.PositiveInfinity;
    }

    /// <summary>Returns how far the scores moved. With no links at all they become uniform.</summary>
    private double Update(GoogleOperator matrix, Vector from, Vector to)
    {
        matrix.Spread(from);
        matrix.Multiply(_next, a: 1, b: 0);
        matrix.Normalise(_next);
        matrix.Space.Combine(to, [1, -1], [to, _next]);
        double moved = matrix.Space.Reduce(Measure.L1(to));
        to.CopyFrom(_next);
        return moved;
    }
}

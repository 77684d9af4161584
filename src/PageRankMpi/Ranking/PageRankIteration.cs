using System.IO.Hashing;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>
/// Runs a solver until the certificate is satisfied. A solver that stops short is asked for more, and one that gets no
/// further hands over to Power, which always converges.
/// </summary>
internal sealed class PageRankIteration : IResumableIteration
{
    private readonly Graph _graph;
    private readonly RankOptions _options;
    private readonly ConvergenceMonitor _monitor;
    private readonly SolverStack _stack;
    private readonly GoogleOperator _g;
    private readonly Certificate _certificate;
    private readonly PageRankProblem _problem;
    private readonly Iterate _iterate;
    private ISolver _solver;

    public PageRankIteration(Graph graph, RankOptions options, Backend backend, ConvergenceMonitor monitor)
    {
        _graph = graph;
        _options = options;
        _monitor = monitor;
        int ranks = backend.World.Size;
        _certificate = new Certificate(
            options.Alpha,
            ranks,
            options.Model == Model.Wpr ? WeightedPageRank.Roundings + ranks : 0
        );

        var model = new SurferModel(graph, options, monitor.Notes);
        _problem = model.Problem(backend);
        Vector? given = model.GivenStart();
        _stack = new SolverStack(options, backend, monitor, HasRoom(backend.World));
        OperatorAndSolver outermost = _stack.For(_problem);
        _iterate = backend.Own(
            given is null
                ? Iterate.InSolverOrder(model.DefaultStart(outermost), outermost.OldRows)
                : Iterate.InGraphOrder(given, outermost.OldRows)
        );
        _g = outermost.G;
        _solver = outermost.Solver;
    }

    public Certificate? Certificate => _certificate;

    public string Plan => _stack.Plan;

    public ProductCost Cost => _g.Cost;

    public Vector Scores => _iterate.ForGraph();

    public Accuracy Converge(double target) => target < 0 ? TakeSteps() : AfterStep(Reach(target));

    public IReadOnlyList<ScoreVector> Finish(Accuracy reached) =>
        [new ScoreVector("score", _iterate.Release(), reached.ErrorBound)];

    /// <summary>Checkpoints store this hash, so it must not change.</summary>
    public long Fingerprint()
    {
        // A fixed number of steps belongs to its method. Otherwise the method and the tolerance may change between
        // runs.
        string dangling = _options.Dangling is DanglingModel.Self or DanglingModel.Remove
            ? _options.Dangling.Name()
            : "";
        string steps = _options.Iterations is int count ? $"{_options.Method} {count}" : "";
        string model = _options.Model == Model.Pagerank ? "" : _options.Model.Name();
        PageRankProblem problem = _problem;
        long teleport = Graphs.Fingerprint.Of(_graph, row => problem.Teleport[row]);
        long fromDangling = Graphs.Fingerprint.Of(_graph, row => (problem.Dangling ?? problem.Teleport)[row]);
        byte[] words = Encoding.UTF8.GetBytes($"{problem.Alpha} {dangling} {steps}{model}");
        return (long)XxHash3.HashToUInt64(words, teleport + 3 * fromDangling);
    }

    private bool HasRoom(ICommunicator world)
    {
        TransitionMatrix matrix = _problem.Matrix;
        double live = (double)world.Sum((long)matrix.LiveRows) / _graph.Pages;
        return _options
            .FullBudget(live)
            .Fits(world, _graph.Pages, _graph.Links, matrix.Links.IsWeighted, _graph.HeldBytes);
    }

    private Accuracy AfterStep(double residual) => new(residual, _certificate.AfterStep(residual));

    /// <summary>
    /// Takes exactly the iterations asked for. If the certificate needs a step of its own, it takes it on a copy.
    /// </summary>
    private Accuracy TakeSteps()
    {
        Vector x = _iterate.ForSolver();
        double? last = null;
        while (!_monitor.MustReturn)
        {
            last = _solver.Improve(x, target: -1);
            if (last is null)
                _g.Normalise(x);
        }

        if (last is double known)
            return AfterStep(known);
        using Vector copy = x.Clone();
        _g.Load(copy);
        double residual = _g.Step();
        return new Accuracy(residual, _certificate.BeforeStep(residual));
    }

    private double Reach(double target)
    {
        Vector x = _iterate.ForSolver();
        double asked = target;
        double previous = double.PositiveInfinity;
        int setbacks = 0;
        while (true)
        {
            double residual = _solver.Improve(x, asked) ?? _g.NormaliseAndStep(x);
            bool powerIsSpent = _solver is Power && (_g.Alpha < 1 || residual >= previous);
            if (residual <= target || _monitor.MustReturn || powerIsSpent)
                return residual;

            asked *= Math.Clamp(0.8 * target / residual, 0.1, 0.7);
            if (residual > previous / 2 && _solver is not Power && ++setbacks == 2)
            {
                if (residual > 16 * _certificate.Rounding)
                    _monitor.Notes.Add($"{_options.Method} stalled or broke down, and Power finished the solve");
                _solver = new Power(_g, _monitor);
                asked = target;
            }

            previous = residual;
        }
    }
}

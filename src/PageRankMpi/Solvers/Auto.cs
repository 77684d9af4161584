using PageRankMpi.Kernels;
using PageRankMpi.Orderings;

namespace PageRankMpi.Solvers;

/// <summary>
/// Takes the fastest known route to the bound. docs/solvers.md has the measurements behind each choice.
/// </summary>
internal sealed class Auto(Backend backend, GoogleOperator g, ConvergenceMonitor monitor) : ISolver
{
    /// <summary>From this α on, the sweeps that components save outweigh the search for them on any graph.</summary>
    private const double HighAlpha = 0.93;

    /// <summary>With fewer far links than this, the search stays in cache and pays at any α.</summary>
    private const double FewFarLinks = 0.04;

    /// <summary>Setting up the sweeps and running them costs about this many Power steps at the least.</summary>
    private const int StepsWorthOfSweeps = 40;

    private const int TrialSteps = 4;

    private readonly LinkSample _sample = LinkSample.Of(backend.World, g.Problem.Matrix);
    private Sweeps? _sweeps;
    private string _trial = "";
    private string _rest = "";

    public string Choice => _trial + _rest;

    /// <summary>
    /// Links that go anywhere mix rank so fast that Power is hard to beat, unless the graph is a web graph in no order.
    /// </summary>
    public static bool TriesPower(LinkSample sample) => sample.Scattered > 0.6;

    public double? Improve(Vector x, double target)
    {
        if (_sweeps is null && TriesPower(_sample) && PowerWhileItIsFast(x, target) is double residual)
            return residual;
        if (_sweeps is null)
        {
            bool high = g.Alpha >= HighAlpha;
            bool components = high || _sample.Far < FewFarLinks;
            var plan = new SweepPlan(
                components ? Blocking.Components : Blocking.Dangling,
                Reverse: _sample.Backwards > 0.75,
                Depth: high ? 5 : 3
            );
            _rest =
                $"{(_trial.Length > 0 ? ", then " : "")}{(plan.Reverse ? "reverse " : "")}Gauss-Seidel "
                + $"with Anderson({plan.Depth}), "
                + (components ? "strong components in order" : "dangling pages last");
            _sweeps = new Sweeps(backend, g, monitor, plan);
        }

        return _sweeps.Improve(x, target);
    }

    /// <summary>
    /// Returns the last residual, or null once the rate of convergence shows that sweeps will be quicker.
    /// </summary>
    private double? PowerWhileItIsFast(Vector x, double target)
    {
        _trial = "power";
        g.Load(x);
        double previous = double.PositiveInfinity;
        for (int step = 1; ; step++)
        {
            double residual = g.Step();
            if (!monitor.Step(residual, target))
                return residual;
            if (step >= TrialSteps && residual * Math.Pow(residual / previous, StepsWorthOfSweeps) > target)
                return null;
            previous = residual;
        }
    }
}

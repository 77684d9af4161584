using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>
/// Lets a method that needs u = v solve a problem where they differ. If xᵥ and xᵤ are the scores with only v and only
/// u, then x = θ xᵥ + (1 − θ) xᵤ, where θ = (1 − α)/(1 − α + α dᵀxᵥ) is the share of walks that end before they dangle.
/// </summary>
internal sealed class DanglingSplit(
    GoogleOperator g,
    ConvergenceMonitor monitor,
    Func<PageRankProblem, ISolver> solverFor
) : ISolver
{
    private readonly ISolver _byTeleport = solverFor(g.Problem with { Dangling = null });
    private readonly ISolver _byDangling = solverFor(
        g.Problem with
        {
            Teleport = g.Problem.Dangling!,
            Dangling = null,
        }
    );
    private readonly Vector _xv = g.Space.NewVector();
    private readonly Vector _xu = g.Space.NewVector();
    private bool _started;

    public double? Improve(Vector x, double target)
    {
        if (!_started)
        {
            _xv.CopyFrom(x);
            g.Problem.Dangling!.CopyTo(_xu);
            _started = true;
        }

        // A fixed number of iterations is shared between the two.
        long limit = monitor.Limit;
        monitor.Limit -= target < 0 ? (limit - monitor.Iterations) / 2 : 0;
        _byTeleport.Improve(_xv, target);
        g.Normalise(_xv);
        monitor.Limit = limit;
        if (!monitor.AtLimit)
            _byDangling.Improve(_xu, target);
        g.Normalise(_xu);

        double theta = (1 - g.Alpha) * g.LinearScale(_xv);
        g.Space.Combine(x, [theta, 1 - theta], [_xv, _xu]);
        return null;
    }
}

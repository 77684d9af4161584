using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>
/// Lets a method that needs u = v solve a problem where they differ. If xᵥ and xᵤ are the scores with only v and
/// only u, then x = θ xᵥ + (1 − θ) xᵤ, where θ = (1 − α)/(1 − α + α dᵀxᵥ) is the share of walks that end before they
/// dangle.
/// </summary>
internal sealed class DanglingSplit(Workspace work, Func<Chain, ISolver> solverFor) : ISolver
{
    private readonly ISolver _byTeleport = solverFor(work.Chain with { Dangling = null });
    private readonly ISolver _byDangling = solverFor(
        work.Chain with
        {
            Teleport = work.Chain.Dangling!,
            Dangling = null,
        }
    );
    private Vector? _xv;
    private Vector? _xu;

    public double? Improve(Vector x, double target)
    {
        if (_xv is null || _xu is null)
        {
            _xv = work.Own(x.Clone());
            _xu = work.NewVector();
            work.Chain.Dangling!.CopyTo(_xu);
        }

        // A fixed number of iterations is shared between the two.
        Tally tally = work.Tally;
        long limit = tally.Limit;
        tally.Limit -= target < 0 ? (limit - tally.Iterations) / 2 : 0;
        _byTeleport.Improve(_xv, target);
        work.Normalise(_xv);
        tally.Limit = limit;
        if (!tally.AtLimit)
            _byDangling.Improve(_xu, target);
        work.Normalise(_xu);

        double theta = (1 - work.Alpha) * work.LinearScale(_xv);
        work.Space.Combine(x, [theta, 1 - theta], [_xv, _xu]);
        return null;
    }
}

using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>The Power method, x ← G x. Each step shrinks the residual by α at least.</summary>
internal sealed class Power(GoogleOperator g, ConvergenceMonitor monitor) : ISolver
{
    public double? Improve(Vector x, double target)
    {
        if (g.Alpha == 1 && target >= 0)
            return ImproveLazily(x, target);

        // The residual of exact steps always falls, so one that does not has reached rounding level.
        var stagnation = new Stagnation(patience: 12);
        g.Load(x);
        double residual;
        do
        {
            residual = g.Step();
        } while (monitor.Step(residual, target) && (target < 0 || !stagnation.After(residual)));
        return residual;
    }

    /// <summary>
    /// Without damping a periodic graph would oscillate. x ← (x + G x)/2 has the same fixed points and does not.
    /// </summary>
    private double? ImproveLazily(Vector x, double target)
    {
        using var change = new Vector(x.Length);
        double residual;
        do
        {
            double leaked = g.Load(x).Leaked;
            g.Multiply(change, a: 1, b: -1, cu: leaked); // G x − x
            residual = g.Space.Reduce(Measure.L1(change));
            g.Space.Combine(x, [1, 0.5], [x, change]);
        } while (monitor.Step(residual, target));
        return null;
    }
}

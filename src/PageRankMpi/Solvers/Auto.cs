using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Sweeping;
using PageRankMpi.Orderings;

namespace PageRankMpi.Solvers;

/// <summary>
/// Takes the fastest known route to the bound. docs/solvers.md has the measurements behind each choice.
/// </summary>
internal static class Auto
{
    /// <summary>From this α on, a few slow components may hold up all the rest.</summary>
    private const double HighAlpha = 0.93;

    /// <summary>Above this α, a round in single precision gains too few digits.</summary>
    private const double TooHighForFloats = 0.999;

    /// <summary>With this share of the pages in one component, the others have little to save.</summary>
    private const double OneComponent = 0.6;

    /// <summary>The arrangement for sweeps in single precision, or null to solve component by component.</summary>
    public static Arrangement? ArrangementFor(Backend backend, PageRankProblem problem)
    {
        if (problem.Alpha > TooHighForFloats || (problem.Alpha >= HighAlpha && FallsApart(backend, problem.Matrix)))
            return null;
        return LinkSample.ForOneVector(backend.World, problem.Matrix);
    }

    /// <summary>The memory that it takes beyond Power's, in vectors of doubles.</summary>
    /// <param name="live">The share of the pages that have links out.</param>
    public static double VectorsBeyondPower(double alpha, double live) =>
        alpha < HighAlpha ? 5.5 * live : 3 + 10 * live;

    public static ISolver Solver(SolverParts parts)
    {
        if (parts.Layout is { } layout)
        {
            Acceleration acceleration = parts.G.Alpha < HighAlpha ? new(Depth: 3, Period: 3) : new(Depth: 8, Period: 4);
            return new RefinedSweeps(parts.Backend, parts.G, layout, parts.Monitor, acceleration);
        }

        return new Sweeps(parts.Backend, parts.G, parts.Monitor, ByComponents(parts.Backend, parts.G.Problem.Matrix));
    }

    private static SweepPlan ByComponents(Backend backend, TransitionMatrix matrix) =>
        new(Blocking.Components, LinkSample.Of(backend.World, matrix).RunsBackwards, Depth: 5);

    /// <summary>Whether many of the pages with links out lie in components that can converge alone.</summary>
    private static bool FallsApart(Backend backend, TransitionMatrix matrix)
    {
        SweepPlan plan = ByComponents(backend, matrix);
        long together = Schedules.Of(matrix, backend.Team, plan.Blocking, plan.Reverse).LargestSweeps;
        long live = matrix.LiveRows;
        return backend.World.Sum(together) < OneComponent * backend.World.Sum(live);
    }
}

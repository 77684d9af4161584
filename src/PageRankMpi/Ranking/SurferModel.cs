using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>Turns the user's model of the random surfer into the equation to solve. Every rank calls it.</summary>
internal sealed class SurferModel(Graph graph, RankOptions options, ICollection<string> notes)
{
    private readonly TransitionMatrix _matrix = MatrixOf(graph, options);

    private ICommunicator World => graph.Machine.World;

    /// <param name="backend">Owns the problem's vectors.</param>
    public PageRankProblem Problem(Backend backend)
    {
        if (options.Dangling == DanglingModel.Remove)
            notes.Add($"pages removed as dead ends, which score 0: {World.Sum(_matrix.Rows - _matrix.LiveRows):N0}");

        ProbabilityVector teleport = backend.Own(DistributionOf(options.Teleport));
        bool danglingDiffers =
            options.DanglingWeights is not null
            || (options.Dangling == DanglingModel.Uniform && options.Teleport is not null);
        ProbabilityVector? dangling = danglingDiffers ? backend.Own(DistributionOf(options.DanglingWeights)) : null;
        if (options.Alpha == 1 && options.Iterations is null && !Uniqueness.Holds(World, _matrix, dangling ?? teleport))
        {
            throw new InputException(
                $"with {RankSetting.Alpha} 1 the scores are not unique: "
                    + "the graph has several sets of pages that no link leaves. Use an alpha below 1"
            );
        }

        return new PageRankProblem(_matrix, options.Alpha, teleport, dangling);
    }

    /// <summary>The distribution that the user gave to start from, if any. The caller owns it.</summary>
    public Vector? GivenStart() =>
        options.Start?.Resolve(graph, count =>
            notes.Add($"pages of {options.Start.File} that are not in the graph: {count:N0}")
        );

    /// <summary>Otherwise, the one to start from in the solver's order. The caller owns it.</summary>
    public Vector DefaultStart(OperatorAndSolver solver)
    {
        // Starting from v leaves the pages that it cannot reach at exactly 0.
        var start = new Vector(graph.Rows);
        if (options.Iterations is null)
        {
            solver.G.Problem.Teleport.CopyTo(start);
            return start;
        }

        using ProbabilityVector uniform = DistributionOf(null);
        using ProbabilityVector? permuted = solver.OldRows is { } rows ? uniform.Permuted(rows) : null;
        (permuted ?? uniform).CopyTo(start);
        return start;
    }

    private static TransitionMatrix MatrixOf(Graph graph, RankOptions options)
    {
        ICommunicator world = graph.Machine.World;
        TransitionMatrix matrix = DeadEnds.Under(options.Dangling, world, graph.Transitions);
        return options.Model == Model.Wpr ? WeightedPageRank.Of(world, matrix) : matrix;
    }

    /// <summary>
    /// The distribution of some weights, or the uniform one, over the pages that have not been removed.
    /// </summary>
    private ProbabilityVector DistributionOf(PageWeights? weights)
    {
        Vector? shares = weights?.Resolve(graph);
        if (options.Dangling == DanglingModel.Remove)
            return WithoutRemovedPages(shares);
        return shares is null ? ProbabilityVector.Uniform(graph.Rows, graph.Pages) : new ProbabilityVector(shares);
    }

    private ProbabilityVector WithoutRemovedPages(Vector? given)
    {
        Vector shares = given ?? new Vector(graph.Rows);
        if (given is null)
            shares.Span.Fill(1);
        for (int row = 0; row < shares.Length; row++)
            shares[row] = _matrix.Dangles(row) ? 0 : shares[row];

        double total = World.Sum(CompensatedSum.Of(shares.Span));
        if (total == 0)
        {
            shares.Dispose();
            string what = given is null ? "no page" : "no page to teleport to";
            throw new InputException(
                $"{RankSetting.Dangling} remove leaves {what}: every path ends at a page with no links out"
            );
        }

        foreach (ref double share in shares.Span)
            share /= total;
        return new ProbabilityVector(shares);
    }
}

using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking;

/// <summary>Weights on pages that the user names: in a file of <c>page weight</c> lines, or one by one.</summary>
/// <param name="SeedWeights">One for each seed, or null for 1 each.</param>
internal sealed record PageWeights(string? File, IReadOnlyList<string> Seeds, IReadOnlyList<double>? SeedWeights = null)
{
    /// <summary>
    /// A subnormal weight is parsed with an absolute error of up to 2.5e-324, not a relative one. Beside a total of
    /// this size that is nothing, however many lines there are.
    /// </summary>
    private const double LeastTotalOfSubnormals = 1e-270;

    /// <summary>In place of names, a weight for each of this rank's rows.</summary>
    public double[]? ByRow { get; private init; }

    /// <param name="byRow">A weight for each of this rank's rows. Some rank has one of at least 1e-250.</param>
    public static PageWeights Of(double[] byRow) => new(null, []) { ByRow = byRow };

    /// <summary>
    /// This rank's part of the weights, scaled to sum to 1. A page named twice in the file gets both weights.
    /// </summary>
    /// <param name="unknown">
    /// If given, pages that are not in the graph are counted and reported here, and are no error.
    /// </param>
    public Vector Resolve(Graph graph, Action<long>? unknown = null)
    {
        ICommunicator world = graph.Machine.World;
        if (ByRow is not null)
            return Normalised(world, ByRow);
        using var lookup = new PageLookup(graph);
        using var sums = new NativeArray<CompensatedSum>(graph.Rows);
        long missing = 0;
        bool hasSubnormals = false;
        foreach (
            WeightedPages batch in File is null
                ? [WeightedPages.Of(Seeds.Distinct().Select(Encoding.UTF8.GetBytes), SeedWeights)]
                : PageWeightFile.Read(graph.Machine, File, lookup)
        )
        {
            hasSubnormals |= batch.Weights.Exists(double.IsSubnormal);
            foreach (int i in File is null ? lookup.Match(batch, Add) : PageWeightFile.Match(lookup, batch, Add))
            {
                if (unknown is null)
                {
                    string problem = UnknownPage.Problem(graph, batch.Name(i));
                    throw File is null
                        ? new InputException($"{RankSetting.Teleport}: {problem}")
                        : InputException.AtLine(File, batch.Lines[i], problem);
                }
                missing++;
            }
        }

        if (missing > 0)
            unknown!(missing);
        return Normalised(world, sums, hasSubnormals);

        void Add(int row, double weight) => sums[row].Add(weight);
    }

    private static Vector Normalised(ICommunicator world, double[] byRow)
    {
        double total = world.Sum(CompensatedSum.Of(byRow));
        var weights = new Vector(byRow);
        foreach (ref double weight in weights.Span)
            weight /= total;
        return weights;
    }

    private Vector Normalised(ICommunicator world, NativeArray<CompensatedSum> sums, bool hasSubnormals)
    {
        CompensatedSum own = default;
        foreach (CompensatedSum sum in sums.Span)
            own.Add(sum.Value);
        double total = world.Sum(own.Value);
        if (total == 0)
        {
            throw new InputException(
                $"{File}: found no page of the graph with a weight above 0, expected at least one"
            );
        }
        if (hasSubnormals && total < LeastTotalOfSubnormals)
        {
            throw new InputException(
                $"{File}: found weights below 2.3e-308, whose digits a double cannot hold, "
                    + "and no large one; expected them scaled up"
            );
        }
        var weights = new Vector(sums.Length);
        for (long row = 0; row < sums.Length; row++)
            weights[row] = sums[row].Value / total;
        return weights;
    }
}

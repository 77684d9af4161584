using MathNet.Numerics.LinearAlgebra;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

internal sealed class WeightedPageRankTests
{
    private static IEnumerable<string> MethodNames => Methods.All.Select(method => method.Name);

    [Test]
    public void WeightedPageRankSolvesThePapersEquations(
        [ValueSource(nameof(MethodNames))] string method,
        [Values(Shape.Sparse, Shape.HeavySelfLinks)] Shape shape
    )
    {
        var graph = new SmallGraph(shape, 8, weighted: false);
        Matrix<double> links = graph.Weights;
        int n = graph.Pages;
        Vector<double> linksIn = links.ColumnSums();
        Vector<double> linksOut = links.RowSums();
        Matrix<double> system = Matrix<double>.Build.Dense(n, n, (to, from) =>
            (to == from ? 1 : 0) - 0.85 * Share(from, to)
        );
        Ranked ranked = (
            graph.Job() with
            {
                Ranks = 3,
                Options = new()
                {
                    Method = Methods.Named(method),
                    Model = Model.Wpr,
                    Lump = shape == Shape.Sparse,
                },
            }
        ).Rank();
        Assert.That(
            ranked.ErrorFrom(SmallGraph.Named(system.Solve(Vector<double>.Build.Dense(n, 0.15)).Normalize(1))),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound).And.LessThan(1e-10)
        );

        double Share(int from, int to)
        {
            if (links[from, to] == 0)
                return 0;
            double outOfTargets = links.Row(from) * linksOut;
            return linksIn[to]
                / (links.Row(from) * linksIn)
                * (outOfTargets > 0 ? linksOut[to] / outOfTargets : 1 / linksOut[from]);
        }
    }
}

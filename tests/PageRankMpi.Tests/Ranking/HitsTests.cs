using MathNet.Numerics.LinearAlgebra;
using PageRankMpi.Ranking;

namespace PageRankMpi.Tests;

internal sealed class HitsTests
{
    [Test]
    public void HitsIsTheProjectionOnTheLeadingEigenspace(
        [Values(Shape.Sparse, Shape.Dense, Shape.Chain, Shape.Periodic, Shape.Hub)] Shape shape,
        [Values(1, 3)] int ranks
    )
    {
        var graph = new SmallGraph(shape, 4, weighted: shape == Shape.Dense);
        var evd = (graph.Weights * graph.Weights.Transpose()).Evd(Symmetricity.Symmetric);
        Vector<double> hubs = evd
            .EigenVectors.EnumerateColumns()
            .Where((_, k) => evd.EigenValues[k].Real > evd.EigenValues.Max(value => value.Real) * (1 - 1e-9))
            .Select(vector => vector * vector.Sum())
            .Aggregate((sum, vector) => sum + vector)
            .Normalize(1);
        (double[] Hubs, double[] Authorities)[] parts = (graph.Job() with { Ranks = ranks }).OnGraph(loaded =>
        {
            using RankResult hits = Ranker.Hits(loaded, new() { Tolerance = 1e-11, MaxIterations = 100_000 });
            return (hits.Columns[1].Scores.Span.ToArray(), hits.Scores.Span.ToArray());
        });
        Assert.That(parts.SelectMany(part => part.Hubs), Is.EqualTo(hubs).Within(1e-9).And.All.GreaterThanOrEqualTo(0));
        Assert.That(
            parts.SelectMany(part => part.Authorities),
            Is.EqualTo((graph.Weights.Transpose() * hubs).Normalize(1)).Within(1e-9)
        );
    }
}

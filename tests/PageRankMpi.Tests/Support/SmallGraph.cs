using MathNet.Numerics.LinearAlgebra;
using PageRankMpi.Formats;

namespace PageRankMpi.Tests.Support;

internal enum Shape
{
    Sparse,
    Dense,
    Reducible,
    Periodic,
    Chain,
    AllDangling,
    OnePage,
    HeavySelfLinks,
    Hub,
}

/// <summary>
/// A seeded random graph as a dense matrix of weights (row = source), with PageRank by LU factorisation.
/// </summary>
internal sealed class SmallGraph
{
    private readonly bool _weighted;

    public SmallGraph(Shape shape, int seed, bool weighted)
    {
        var random = new Random(seed);
        int n = shape switch
        {
            Shape.OnePage => 1,
            Shape.Hub => 300,
            Shape.Dense => random.Next(2, 50),
            _ => random.Next(2, 70),
        };
        int period = random.Next(2, 6);
        _weighted = weighted;
        Weights = Matrix<double>.Build.Dense(n, n, (from, to) =>
        {
            double chance = shape switch
            {
                Shape.Sparse => 2.0 / n,
                Shape.Dense or Shape.OnePage => 0.7,
                Shape.Reducible when from / 6 == to / 6 => 0.4,
                Shape.Reducible => from < to ? 0.03 : 0,
                Shape.Periodic => (from + 1) % period == to % period ? 0.5 : 0,
                Shape.Chain => to == from - 1 ? 1 : 0,
                Shape.HeavySelfLinks => from == to ? 0.8 : 1.0 / n,
                Shape.Hub when to == 7 => 0.95,
                Shape.Hub => to % 50 == 0 ? 0.2 : 1.5 / n,
                _ => 0,
            };
            double usual = shape == Shape.HeavySelfLinks && from == to ? 1e4 : 1;
            double weight = weighted ? usual * Math.Exp(4 * random.NextDouble() - 2) : 1;
            return random.NextDouble() < chance ? weight : 0;
        });
    }

    public Matrix<double> Weights { get; set; }

    public int Pages => Weights.RowCount;

    public static Dictionary<string, double> Named(IEnumerable<double> scores) =>
        scores.Index().ToDictionary(page => $"{page.Index}", page => page.Item);

    public static string WriteWeights(double[] weights) =>
        Places.Write(string.Concat(weights.Select((weight, page) => $"{page} {weight}\n")));

    /// <summary>Weights on about a third of the pages, and always the first.</summary>
    public double[] SomePages(int seed)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, Pages)
                .Select(page => page == 0 || random.Next(3) == 0 ? 0.1 + random.NextDouble() : 0),
        ];
    }

    public Job Job() =>
        new(
            Places.Write(
                string.Concat(
                    Weights
                        .EnumerateIndexed()
                        .Where(link => link.Item3 > 0)
                        .Select(link => $"{link.Item1} {link.Item2}{(_weighted ? $" {link.Item3}" : "")}\n")
                )
            )
        )
        {
            Read = new ReadOptions
            {
                Weights = _weighted ? WeightUse.Require : WeightUse.Ignore,
                Vertices = Places.Write(string.Join('\n', Enumerable.Range(0, Pages))),
            },
        };

    /// <summary>Solves (I − α (Pᵀ + u dᵀ)) x = (1 − α) v.</summary>
    public double[] Solve(double alpha, double[]? teleport = null, double[]? dangling = null)
    {
        Vector<double> v = (
            teleport is null ? Vector<double>.Build.Dense(Pages, 1) : Vector<double>.Build.DenseOfArray(teleport)
        ).Normalize(1);
        Vector<double> u = dangling is null ? v : Vector<double>.Build.DenseOfArray(dangling).Normalize(1);
        Vector<double> totals = Weights.RowSums();
        Matrix<double> system = Matrix<double>.Build.Dense(Pages, Pages, (to, from) =>
            (to == from ? 1 : 0) - alpha * (totals[from] > 0 ? Weights[from, to] / totals[from] : u[to])
        );
        return [.. system.Solve((1 - alpha) * v)];
    }
}

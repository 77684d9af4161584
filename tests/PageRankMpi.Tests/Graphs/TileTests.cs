using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi.Tests;

internal sealed class TileTests
{
    private static readonly Lazy<string> Web = new(() => KernelTests.Generated(GeneratorKind.Web, 20_000));
    private static readonly Lazy<Dictionary<string, double>> WebScores = new(() =>
        KernelTests.Pushed(GeneratorKind.Web, 20_000, 0.5, 45)
    );

    [Test]
    public void SmallGraphsMatchADenseSolve(
        [Values("auto", "power", "arnoldi", "idr", "bicg", "bicgstab", "gmres")] string method,
        [Values(Decomposition.Columns, Decomposition.Grid)] Decomposition layout
    )
    {
        foreach (Shape shape in Enum.GetValues<Shape>())
        {
            for (int seed = 0; seed < 3; seed++)
            {
                DenseSolveTests.Check(
                    shape,
                    50 + 7 * (int)shape + seed,
                    new RankOptions { Method = Methods.Named(method), Decomposition = layout }
                );
            }
        }
    }

    [Test]
    public void EveryLayoutTakesEveryExchange(
        [Values] Decomposition layout,
        [Values] ExchangeKind exchange,
        [Values("power", "bicg")] string method,
        [Values(4, 6)] int ranks
    )
    {
        RankOptions options = new()
        {
            Method = Methods.Named(method),
            Alpha = 0.5,
            Decomposition = layout,
            Exchange = exchange,
            Overlap = ranks == 4,
        };
        Ranked ranked = new Job(Web.Value) { Ranks = ranks, Options = options }.Rank();
        Assert.That(
            ranked.ErrorFrom(WebScores.Value),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound + 1e-12).And.LessThan(1e-10)
        );
        Assert.That(ranked.Result.Notes, Is.Empty);
    }

    [Test]
    public void MethodsThatNeedWholeRowsAreRefused([Values("gauss-seidel", "block", "jacobi")] string method) =>
        Assert.That(
            (
                Job.Of("a b") with
                {
                    Options = new() { Method = Methods.Named(method), Decomposition = Decomposition.Grid },
                }
            ).Refusal(),
            Does.StartWith("--layout grid").And.Contain("it is for auto, power, arnoldi, idr")
        );
}

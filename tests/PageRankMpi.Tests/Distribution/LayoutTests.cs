using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Ranking;

namespace PageRankMpi.Tests;

internal sealed class LayoutTests
{
    private static readonly Lazy<string> Web = new(() => KernelTests.Generated(GeneratorKind.Web, 20_000));
    private static readonly Lazy<Dictionary<string, double>> WebScores = new(() =>
        KernelTests.Pushed(GeneratorKind.Web, 20_000, 0.5, 45)
    );

    [Test]
    public void SmallGraphsMatchADenseSolve(
        [Values("auto", "power", "arnoldi", "idr", "bicg", "bicgstab", "gmres")] string method,
        [Values(Layout.Columns, Layout.Grid)] Layout layout
    )
    {
        foreach (Shape shape in Enum.GetValues<Shape>())
        {
            for (int seed = 0; seed < 3; seed++)
            {
                DenseSolveTests.Check(
                    shape,
                    50 + 7 * (int)shape + seed,
                    new RankOptions { Method = method, Layout = layout }
                );
            }
        }
    }

    [Test]
    public void EveryLayoutTakesEveryExchange(
        [Values] Layout layout,
        [Values] ExchangeKind exchange,
        [Values("power", "bicg")] string method,
        [Values(4, 6)] int ranks
    )
    {
        RankOptions options = new()
        {
            Method = method,
            Alpha = 0.5,
            Layout = layout,
            Exchange = exchange,
            Overlap = ranks == 4,
        };
        Ranked ranked = new Job(Web.Value) { Ranks = ranks, Options = options }.Rank();
        Assert.That(
            ranked.ErrorFrom(WebScores.Value),
            Is.LessThanOrEqualTo(ranked.Result.ErrorBound + 1e-12).And.LessThan(1e-10)
        );
        Assert.That(ranked.Result.Remarks, Is.Empty);
    }

    [Test]
    public void MethodsThatNeedWholeRowsAreRefused([Values("gauss-seidel", "block", "jacobi")] string method) =>
        Assert.That(
            (
                Job.Of("a b") with
                {
                    Options = new() { Method = method, Layout = Layout.Grid },
                }
            ).Refusal(),
            Does.StartWith("--layout grid").And.Contain("it is for auto, power, arnoldi, idr")
        );

    [Test]
    public void AJobTooLargeIsRefusedWithTheRanksThatFit()
    {
        var budget = new MemoryBudget { Limit = 1e9 };
        string message = Assert
            .Throws<InputException>(() => budget.Require(new SingleProcess(), 1e8, 1e9, weighted: false))!
            .Message;
        Assert.That(message, Does.Contain("It would fit on 8 ranks"));
        Assert.That(budget.BytesPerRank(1e8, 1e9, false, 8), Is.LessThan(1e9));
        Assert.That(budget.BytesPerRank(1e8, 1e9, false, 7), Is.GreaterThan(1e9));
    }
}

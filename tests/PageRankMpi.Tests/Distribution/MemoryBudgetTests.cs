using PageRankMpi.Distribution;

namespace PageRankMpi.Tests;

internal sealed class MemoryBudgetTests
{
    [Test]
    public void AJobTooLargeIsRefusedWithTheRanksThatFit()
    {
        var budget = new MemoryBudget { Limit = 1e9 };
        string message = Assert
            .Throws<InputException>(() => budget.Require(new SingleProcess(), 1e8, 1e9, weighted: false))!
            .Message;
        Assert.That(message, Does.Contain("It would fit on 8 processes"));
        Assert.That(budget.BytesPerRank(1e8, 1e9, false, 8), Is.LessThan(1e9));
        Assert.That(budget.BytesPerRank(1e8, 1e9, false, 7), Is.GreaterThan(1e9));
    }
}

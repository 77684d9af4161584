using PageRankMpi.Distribution;

namespace PageRankMpi.Tests;

internal sealed class PartitionTests
{
    [Test]
    public void TheCutIsAsGoodAsDynamicProgrammingFinds()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            int rows = random.Next(1, 30);
            int parts = random.Next(1, 9);
            long[] before = new long[rows + 1];
            for (int row = 0; row < rows; row++)
                before[row + 1] = before[row] + (random.Next(4) == 0 ? random.Next(100) : random.Next(3));

            long[] best = [.. before];
            for (int part = 1; part < parts; part++)
            {
                best =
                [
                    .. Enumerable
                        .Range(0, rows + 1)
                        .Select(end =>
                            Enumerable.Range(0, end + 1).Min(cut => Math.Max(best[cut], before[end] - before[cut]))
                        ),
                ];
            }

            int[] starts = ContiguousCut.Balance(rows, parts, row => before[row]).Starts;
            Assert.That(starts, Is.Ordered.And.Length.EqualTo(parts + 1));
            Assert.That((starts[0], starts[^1]), Is.EqualTo((0, rows)));
            Assert.That(
                starts.Zip(starts[1..], (start, end) => before[end] - before[start]).Max(),
                Is.EqualTo(best[rows]),
                $"trial {trial}"
            );
        }
    }

    [Test]
    public void TheLastRankIsNotStarved() =>
        Assert.That(ContiguousCut.Balance(101, 25, row => row).Counts, Is.All.InRange(4, 5));

    [Test]
    public void OwnersSkipEmptyBlocks() =>
        Assert.That(
            Enumerable.Range(0, 3).Select(page => new Partition([0, 2, 0, 1, 0]).Owner(new PageId(page))),
            Is.EqualTo(new[] { 1, 1, 3 })
        );
}

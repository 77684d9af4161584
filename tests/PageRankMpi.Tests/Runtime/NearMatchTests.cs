namespace PageRankMpi.Tests;

internal sealed class NearMatchTests
{
    [TestCase("kitten", "sitting", 3)]
    [TestCase("form", "from", 1)]
    [TestCase("", "abc", 3)]
    public void DistanceCountsSlips(string one, string other, int slips) =>
        Assert.That(NearMatch.Distance(one, other, limit: 5), Is.EqualTo(slips));

    [Test]
    public void DistanceAgreesWithTheFullTableUpToItsLimit()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 3000; trial++)
        {
            string one = random.GetString("abc", random.Next(7));
            string other = random.GetString("abc", random.Next(7));
            int limit = random.Next(4);
            Assert.That(
                NearMatch.Distance(one, other, limit),
                Is.EqualTo(Math.Min(limit + 1, FullTable(one, other))),
                $"{one} and {other} within {limit}"
            );
        }
    }

    [TestCase("pwoer", "power")]
    [TestCase("Gauss_Seidel", "gauss-seidel")]
    [TestCase("gauss", "gauss-seidel")]
    [TestCase("bicgstb", "bicgstab")]
    [TestCase("magic", null)]
    [TestCase("", null)]
    public void TheNearestChoiceIsOfferedOnlyIfItIsNear(string typed, string? meant) =>
        Assert.That(NearMatch.Among(typed, ["power", "gauss-seidel", "bicg", "bicgstab"]), Is.EqualTo(meant));

    private static int FullTable(string one, string other)
    {
        int[,] table = new int[one.Length + 1, other.Length + 1];
        for (int i = 0; i <= one.Length; i++)
        {
            for (int j = 0; j <= other.Length; j++)
            {
                table[i, j] = i + j;
                if (i == 0 || j == 0)
                    continue;
                int changed = table[i - 1, j - 1] + (one[i - 1] == other[j - 1] ? 0 : 1);
                table[i, j] = Math.Min(changed, Math.Min(table[i - 1, j], table[i, j - 1]) + 1);
                if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1])
                    table[i, j] = Math.Min(table[i, j], table[i - 2, j - 2] + 1);
            }
        }

        return table[one.Length, other.Length];
    }
}

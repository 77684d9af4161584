using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Tests;

internal sealed class RowBlockBuilderTests
{
    /// <summary>The largest case takes several rounds, and its buckets straddle multiples of 2¹⁶.</summary>
    [TestCase(3, 1, 2, 50, true)]
    [TestCase(4, 2, 300_000, 200_000, true)]
    [TestCase(2, 2, 1_000_003, 9_000_000, false)]
    public void EveryLinkReachesItsRowInOrder(int ranks, int threads, int pages, int links, bool weighted) =>
        ThreadWorld.Run(ranks, threads, machine =>
        {
            ICommunicator world = machine.World;
            var random = new SplitMix(1, world.Rank);
            LinkList[] lists = [.. Enumerable.Range(0, threads).Select(_ => new LinkList(weighted))];
            long sum = 0;
            for (int link = 0; link < links / ranks; link++)
            {
                int source = random.Below(pages);
                int target = random.Below(random.Below(pages) + 1);
                double weight = weighted ? random.Below(9) : 1;
                lists[link % threads].Add(source, target, weight);
                sum += Hash(source, target, weight);
            }

            Partition rough = LinkCuts.Rough(world, pages, lists, end => end, (many, _) => many);
            using RowBlock block = RowBlockBuilder
                .Build(machine, rough, lists, Duplicates.Count)
                .MoveTo(world, Partition.EqualRows(pages, ranks));
            bool inOrder = true;
            for (int row = 0; row < block.Rows; row++)
            {
                for (long link = block.Offsets[row]; link < block.Offsets[row + 1]; link++)
                {
                    sum -= Hash(block.Sources[link], (block.First + row).Number, block.Weights?[link] ?? 1);
                    inOrder &= link == block.Offsets[row] || block.Sources[link - 1] <= block.Sources[link];
                }
            }
            Assert.That(world.Sum(sum), Is.Zero);
            Assert.That(inOrder);
            return 0;
        });

    private static long Hash(int source, long target, double weight) =>
        (long)new SplitMix((ulong)weight, (target << 32) + source).Next();
}

namespace PageRankMpi.Graphs.Generators;

/// <summary>
/// The test matrix of Andersson and Ekström: each page links to 0 to 15 distinct other pages, all equally likely.
/// </summary>
internal sealed class RandomGenerator(int pages, ulong seed) : Generator(pages, seed)
{
    protected override void Draw(int page, ref SplitMix random, List<int> targets)
    {
        for (int wanted = random.Below(Math.Min(16, Pages)); targets.Count < wanted; )
        {
            int target = random.Below(Pages);
            if (target != page && !targets.Contains(target))
                targets.Add(target);
        }
    }
}

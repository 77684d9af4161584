namespace PageRankMpi.Tests;

internal sealed class RadixSortTests
{
    [Test]
    public void RadixSortIsStable([Values(0, 1, 47, 5000, 100_000)] int count)
    {
        var random = new Random(count);
        ulong[] values = [.. Enumerable.Range(0, count).Select(_ => (ulong)random.NextInt64() << 1 >> random.Next(64))];
        using var keys = new NativeArray<ulong>(values);
        using var items = new NativeArray<int>([.. Enumerable.Range(0, count)]);
        RadixSort.Sort(keys, items);
        Assert.That(items.Span.ToArray().SequenceEqual(Enumerable.Range(0, count).OrderBy(i => values[i])));
    }
}

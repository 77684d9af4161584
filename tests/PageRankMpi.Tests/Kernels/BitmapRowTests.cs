using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Tests;

internal sealed unsafe class BitmapRowTests
{
    private const int Length = 5000;

    /// <summary>The row's entries are small integers, whose sums are exact. All others are NaN.</summary>
    [Test]
    public void APackedRowSumsItsOwnColumns([Range(1, 5)] int seed)
    {
        var random = new Random(seed);
        int[] columns = [.. Enumerable.Range(100, 4000).Where(_ => random.Next(5) < seed + 1)];
        random.Shuffle(columns);
        using var doubles = new NativeArray<double>(Enumerable.Repeat(double.NaN, Length).ToArray());
        using var floats = new NativeArray<float>(Enumerable.Repeat(float.NaN, Length).ToArray());
        foreach (int column in columns)
            doubles[column] = floats[column] = random.Next(1000);
        double expected = columns.Sum(column => doubles[column]);

        using NativeArray<int> entries = Packed(columns);
        Assert.That(BitmapRow.IsAt(entries.Pointer));
        var row = new BitmapRow(entries.Pointer);
        Assert.That(row.Sum(floats.Pointer), Is.EqualTo(expected));
        Assert.That(row.Sum<Lanes128>(doubles.Pointer), Is.EqualTo(expected));
        Assert.That(row.Sum<Lanes256>(doubles.Pointer), Is.EqualTo(expected));
        Assert.That(row.Sum<Lanes512>(doubles.Pointer), Is.EqualTo(expected));
    }

    [TestCase("repeats a link")]
    [TestCase("is sparse")]
    [TestCase("ends with the operand")]
    public void ARowIsLeftAsItIsIfIt(string kind)
    {
        int[] columns = kind switch
        {
            "repeats a link" => [.. Enumerable.Range(0, 500), 250],
            "is sparse" => [.. Enumerable.Range(0, 400).Select(link => 10 * link)],
            _ => [.. Enumerable.Range(Length - 500, 500)],
        };
        using NativeArray<int> entries = Packed(columns);
        Assert.That(entries.Span.ToArray(), Is.EqualTo(columns));
    }

    private static NativeArray<int> Packed(int[] columns)
    {
        var entries = new NativeArray<int>(columns);
        using var packer = new BitmapPacker(Length);
        packer.Pack(entries.Pointer, columns.Length);
        return entries;
    }
}

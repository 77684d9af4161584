using System.Globalization;
using System.Text;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Tests;

/// <summary>Our digits against .NET's own.</summary>
internal sealed class NumberTextTests
{
    [Test]
    public void DoublesAreSpeltAsDotNetSpellsThem() => Compare(Doubles(rounds: 250_000));

    [Test]
    [Explicit("compares 200 million values")]
    public void ManyMoreDoubles() => Compare(Doubles(rounds: 25_000_000));

    [Test]
    public void RoundDoublesAndTheirNeighboursToo()
    {
        IEnumerable<double> round = Enumerable
            .Range(-330, 640)
            .SelectMany(exponent => Enumerable.Range(1, 30).Select(lead => double.Parse($"{lead}E{exponent}")))
            .Concat(Enumerable.Range(-1074, 2098).Select(exponent => Math.ScaleB(1, exponent)))
            .Concat([0, -0.0, -1.5, double.NaN, double.MinValue, 999_999_999_999_999.9]);
        Compare(round.SelectMany(value => new[] { Math.BitDecrement(value), value, Math.BitIncrement(value) }));
    }

    [Test]
    public void IntegersOfEveryLength()
    {
        var random = new Random(1);
        long[] numbers =
        [
            .. Enumerable.Range(0, 50_000).Select(i => random.NextInt64() >> (i % 63)),
            .. Enumerable.Range(0, 19).SelectMany(i => new[] { (long)Math.Pow(10, i) - 1, (long)Math.Pow(10, i) }),
            -1,
            long.MinValue,
            long.MaxValue,
        ];
        var text = new TextOutput();
        Array.ForEach(numbers, number => text.Add(number).Add(' '));
        Assert.That(Encoding.ASCII.GetString(text.Written), Is.EqualTo(string.Join(' ', numbers) + " "));
    }

    /// <summary>
    /// Any bits, scores, short decimals, and values with few bits, which can lie midway between decimals.
    /// </summary>
    private static IEnumerable<double> Doubles(int rounds)
    {
        var random = new Random(1);
        for (int round = 0; round < rounds; round++)
        {
            yield return BitConverter.Int64BitsToDouble(random.NextInt64());
            for (int i = 0; i < 3; i++)
                yield return Math.ScaleB(1 + random.NextDouble(), random.Next(-260, 55));
            yield return random.NextDouble() / 5e6;
            yield return 1.0 / (round + 1);
            yield return (random.NextInt64() >> random.Next(10, 62)) / Math.Pow(10, random.Next(23));
            yield return Math.ScaleB(random.NextInt64() >> random.Next(10, 62), -random.Next(80));
        }
    }

    private static void Compare(IEnumerable<double> values)
    {
        Span<byte> ours = stackalloc byte[ShortestDouble.Room];
        Span<byte> theirs = stackalloc byte[ShortestDouble.Room];
        foreach (double value in values)
        {
            value.TryFormat(theirs, out int length, provider: CultureInfo.InvariantCulture);
            Span<byte> found = ours[..ShortestDouble.Write(value, ours)];
            if (!found.SequenceEqual(theirs[..length]))
                Assert.Fail($"found {Encoding.ASCII.GetString(found)}, expected {value:R}");
        }
    }
}

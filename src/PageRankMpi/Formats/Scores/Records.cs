using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Scores;

/// <summary>The text of some pages' records end to end, with the key and the length of each.</summary>
internal sealed class Records : IDisposable
{
    public NativeArray<ulong> Keys { get; } = new(0);

    public NativeArray<int> Lengths { get; } = new(0);

    public NativeArray<byte> Text { get; } = new(0);

    public void Resize(long count, long bytes)
    {
        Keys.Resize(count);
        Lengths.Resize(count);
        Text.Resize(bytes);
    }

    /// <summary>The bytes of text in consecutive stretches of so many records.</summary>
    public long[] BytesOf(long[] counts)
    {
        long[] bytes = new long[counts.Length];
        for (long stretch = 0, start = 0; stretch < counts.Length; start += counts[stretch++])
        {
            long sum = 0;
            foreach (int length in Lengths.Slice(start, counts[stretch]))
                sum += length;
            bytes[stretch] = sum;
        }

        return bytes;
    }

    /// <summary>Consecutive stretches, one for each rank.</summary>
    public Message[] Messages(long[] counts, long[] bytes) =>
        [.. Message.PerRank(Keys, counts), .. Message.PerRank(Lengths, counts), .. Message.PerRank(Text, bytes)];

    public void Dispose()
    {
        Keys.Dispose();
        Lengths.Dispose();
        Text.Dispose();
    }
}

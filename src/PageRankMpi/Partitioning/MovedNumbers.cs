using System.Globalization;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Partitioning;

/// <summary>Labels that were consecutive integers until their pages migrated.</summary>
/// <param name="origins">The number that each own page had as read. The graph owns them.</param>
internal sealed class MovedNumbers(NumberedLabels asRead, NativeArray<PageId> origins) : Labels(asRead.Pages)
{
    public override ReadOnlySpan<byte> Of(int row, Span<byte> scratch)
    {
        (asRead.First + origins[row].Number).TryFormat(scratch, out int length, provider: CultureInfo.InvariantCulture);
        return scratch[..length];
    }

    public override Labels MoveTo(ICommunicator world, Partition target) =>
        target.Counts[world.Rank] == origins.Length ? this : throw new InvalidOperationException("Pages migrate once.");

    public override void Dispose() { }
}

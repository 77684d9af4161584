using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Scores;

internal sealed record RankedPage(string Label, double Score);

/// <summary>
/// Sorts the scores across the ranks and writes them. The whole order is cut into stripes of equal length. In a round,
/// each rank formats its own pages of one stripe for every rank, and merges and writes the stripe that falls to it.
/// So beside its own sorted scores a rank holds only a few megabytes, however the scores are spread or tied.
/// </summary>
internal static class ScoreWriter
{
    /// <summary>Pages to a stripe and thread: few enough for their text to stay in cache until it is written.</summary>
    private const int CachedPages = 1 << 14;

    /// <summary>The least to a stripe on several ranks, which wait for each other in every round.</summary>
    private const int ExchangedPages = 1 << 16;

    /// <summary>The most pages in a round, all of which may be one rank's.</summary>
    private const int RoundPages = 1 << 21;

    /// <summary>The best pages, on rank 0. Every rank calls it.</summary>
    public static List<RankedPage> Top(Graph graph, Vector scores, int count)
    {
        using NativeArray<int> rows = BestFirst.Rows(scores, count);
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        var text = new TextOutput();
        foreach (int row in rows.Span)
            PackedScores.Pack(text, graph.Labels.Of(row, scratch), scores[row]);
        using var own = new NativeArray<byte>(text.Written);
        using NativeArray<byte> all = graph.Machine.World.GatherToRoot(own);
        return [.. PackedScores.Unpack(all).OrderBy(page => BestFirst.Key(page.Score)).Take(count)];
    }

    /// <summary>Writes all pages, best first, and commits the output. Every rank calls it.</summary>
    /// <param name="progress">Told how many pages all ranks have written.</param>
    public static void Write(Graph graph, Vector scores, ScoreFormat format, IBlockOutput output, Action<long> progress)
    {
        ICommunicator world = graph.Machine.World;
        using var sorted = new SortedScores(scores, graph.Machine.Team);
        using var formatter = new RecordFormatter(graph, sorted, format);
        using var merge = new ScoreMerge(world);
        long threads = world.Reduce(graph.Machine.Team.Size, Reduction.Min);
        long stripePages = Math.Max(CachedPages * threads, world.Size > 1 ? ExchangedPages : 0);
        long roundPages = Math.Min(RoundPages, stripePages * world.Size);
        int rounds = (int)((graph.Pages + roundPages - 1) / roundPages);
        int stripes = rounds * world.Size;
        long[] places = [.. Enumerable.Range(0, stripes + 1).Select(PlaceOf)];
        int[] cuts = GlobalOrder.Locate(world, sorted, graph.Partition.First(world.Rank), places);

        output.Append(output.IsInParts || world.Rank == 0 ? format.Header : []);
        for (int round = 0; round < rounds; round++)
        {
            int[] dealt = [.. Enumerable.Range(0, world.Size).Select(rank => StripeOf(round, rank))];
            Records records = formatter.Format(Array.ConvertAll(dealt, stripe => cuts[stripe]..cuts[stripe + 1]));
            long[] counts = Array.ConvertAll(dealt, stripe => (long)cuts[stripe + 1] - cuts[stripe]);
            Span<byte> block = merge.Exchange(records, counts).Span;
            output.Append(dealt[world.Rank] == 0 ? block[format.SeparatorBytes..] : block);
            progress(PlaceOf((round + 1) * world.Size));
        }

        output.Append(output.IsInParts || world.Rank == 0 ? format.Footer : []);
        output.Commit();

        // Rounded up, so that the first stripe is never empty.
        long PlaceOf(int stripe) => stripe == 0 ? 0 : (long)(((Int128)graph.Pages * stripe + stripes - 1) / stripes);

        int StripeOf(int round, int rank) => output.IsInParts ? rank * rounds + round : round * world.Size + rank;
    }
}

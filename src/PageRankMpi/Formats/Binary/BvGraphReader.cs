using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Reads Boldi and Vigna's BVGraph, NAME.graph with NAME.properties. If NAME.offsets is there too, every thread of
/// every rank reads a share. Otherwise rank 0 reads it from start to end.
/// </summary>
internal sealed class BvGraphReader(Reading reading)
{
    /// <summary>With longer chains of copies a reader would have to start too far before its share.</summary>
    private const long LongestReach = 1 << 20;

    private readonly BvProperties _properties = new(reading.World, reading.File.Name);
    private long _links;

    public static Contents Read(Reading reading) => new BvGraphReader(reading).Read();

    private Contents Read()
    {
        Contents contents = Starts() is { } starts ? ReadShares(starts) : SerialReading.Read(reading, ReadWhole);
        if (reading.World.Sum(_links) is var links && links != _properties.Links)
        {
            throw new InputException(
                $"{reading.File.Name}: found {links:N0} links, "
                    + $"expected {_properties.Links:N0} as {_properties.Name} says"
            );
        }
        return contents;
    }

    /// <summary>
    /// Where each of this rank's threads starts, and where the last ends. Null if it cannot be shared.
    /// </summary>
    private BvStart[]? Starts()
    {
        ICommunicator world = reading.World;
        Team team = reading.Machine.Team;
        InputFile file = reading.File;
        string offsets = BvOffsets.PathOf(file.Name);
        bool isAlone = world.Size == 1 && team.Size == 1;
        if (isAlone || file.Length < 0 || _properties.Reach > LongestReach || world.Any(!File.Exists(offsets)))
            return null;

        // The last position is past the end, so that it finds the end whatever the padding.
        long all = 8 * file.Length + 1;
        long from = all * world.Rank / world.Size;
        long to = all * (world.Rank + 1) / world.Size;
        long[] bits =
        [
            .. Enumerable.Range(0, team.Size).Select(thread => from + team.Share(to - from, thread).Start),
            to,
        ];
        BvStart[]? starts = null;
        world.Together(() => starts = BvOffsets.Find(file, _properties, bits));
        if (!world.Any(starts is null))
            return starts;
        reading.Notes.Add($"{offsets} does not fit the graph, which is therefore read by one thread");
        return null;
    }

    private void ReadWhole(SerialReading graph)
    {
        graph.Pages = _properties.Pages;
        var decoder = new BvDecoder(reading.File.Stream, _properties);
        ReadPages(decoder, null, _properties.Pages, (page, target) => graph.Link(page, target));
    }

    private Contents ReadShares(BvStart[] starts)
    {
        reading.UseWeights(present: false);
        var labels = new NumberedLabels(reading.CheckDeclaredPages(_properties.Pages, _properties.Links), 0);
        LinkList[] lists = [.. starts.Skip(1).Select(_ => new LinkList(weighted: false))];
        ReadProgress.Current?.Start(reading.File.Name, reading.File.Length / reading.World.Size);
        reading.World.Together(() =>
            reading.Machine.Team.Run(thread =>
            {
                using FileStream stream = reading.File.OpenPlain();
                var decoder = new BvDecoder(stream, _properties);
                BvStart end = starts[thread + 1];
                ReadPages(decoder, starts[thread], end.Page, (page, target) => lists[thread].Add(page, target));
                // The first reader starts rightly, and each vouches for the next.
                if (decoder.Position != end.Bits[^1])
                    throw Damaged(end.Page, $"it does not start where {BvOffsets.PathOf(reading.File.Name)} says");
            })
        );
        return new Contents(labels) { Lists = lists };
    }

    private void ReadPages(BvDecoder decoder, BvStart? start, int end, Action<int, int> link)
    {
        long links = 0;
        int page = start?.Page ?? 0;
        try
        {
            if (start is not null)
                decoder.Seek(start);
            for (; page < end; page++)
            {
                List<int> targets = decoder.Targets(page, _properties.Links - links);
                links += targets.Count;
                foreach (int target in targets)
                    link(page, target);
            }
        }
        catch (InvalidDataException fault)
        {
            throw Damaged(page, fault.Message);
        }
        Interlocked.Add(ref _links, links);
    }

    private InputException Damaged(int page, string problem) =>
        new($"{reading.File.Name}, page {page}: the file is cut short or damaged: {problem}") { Position = page };
}

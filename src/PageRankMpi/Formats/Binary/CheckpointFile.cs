using System.IO.Hashing;
using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>What a checkpoint belongs to, and how far the solve had come.</summary>
internal readonly record struct CheckpointHeader(long Pages, long Graph, long Settings, long Iterations);

/// <summary>
/// A vector on disk, in the order in which the pages were read, so that any ranks and partition can take it up. Each
/// rank writes and reads its own stretch where the hosts share the file. Every rank calls all of it.
/// docs/cluster.md has the layout.
/// </summary>
internal static class CheckpointFile
{
    private const long Magic = 0x0A1A_0A0D_4B43_5089;
    private const long Version = 2;
    private const int HeaderWords = 8;
    private const int ChunkScores = 1 << 20;

    /// <param name="file">Null on every rank but 0.</param>
    public static void Write(Graph graph, Vector x, CheckpointHeader header, OutputFile? file)
    {
        ICommunicator world = graph.Machine.World;
        using OrderAsRead? order = OrderAsRead.Of(graph);
        using Vector? moved = order?.FromRows(x);
        WriteStretch(world, graph.Partition.First(world.Rank), moved ?? x, header, file);
    }

    /// <summary>Writes the scores of each rank's consecutive pages.</summary>
    public static void WriteStretch(
        ICommunicator world,
        PageId first,
        Vector scores,
        CheckpointHeader header,
        OutputFile? file
    )
    {
        long checksum = Checksum(world, first, scores);
        long[] words = [Magic, Version, header.Pages, header.Graph, header.Settings, header.Iterations, checksum, 0];
        words[^1] = HashOfHeader(words);
        using var output = new SharedFile(world, file) { Durable = true };
        output.WriteAt(0, world.Rank == 0 ? MemoryMarshal.AsBytes(words.AsSpan()) : []);
        long longest = world.Reduce(scores.Length, Reduction.Max);
        for (long done = 0; done < longest; done += ChunkScores)
            output.WriteAt(OffsetOf(first, done), Chunk(scores, done));
        output.Commit();
    }

    /// <summary>Lets the caller refuse the header, and then fills x. Any damage is refused.</summary>
    public static CheckpointHeader Read(Graph graph, Vector x, string path, Action<CheckpointHeader> accept)
    {
        ICommunicator world = graph.Machine.World;
        long[] words = HeaderOf(world, path);
        var header = new CheckpointHeader(words[2], words[3], words[4], words[5]);
        accept(header);
        if (words[1] == 1)
        {
            using FileStream? stream = world.Rank == 0 ? File.OpenRead(path) : null;
            CheckpointVersion1.Read(graph, x, stream);
            return header;
        }

        using OrderAsRead? order = OrderAsRead.Of(graph);
        using Vector? moved = order is null ? null : new Vector(graph.Rows);
        ReadStretch(world, graph.Partition.First(world.Rank), moved ?? x, path);
        order?.ToRows(moved!, x);
        return header;
    }

    /// <summary>
    /// Reads the scores of each rank's consecutive pages, which together must be all that were saved.
    /// </summary>
    public static void ReadStretch(ICommunicator world, PageId first, Vector scores, string path)
    {
        FileIdentity own = FileIdentity.Of(path);
        if (world.Any(own != world.Broadcast(own)))
            ReadOnRoot(world, first, scores, path);
        else
            world.Together(() => Fill(scores, first, path));
        if (Checksum(world, first, scores) != HeaderOf(world, path)[6])
            throw Damaged(path);
    }

    /// <summary>For ranks that do not see the file. Rank 0 reads each one's stretch in turn.</summary>
    private static void ReadOnRoot(ICommunicator world, PageId first, Vector scores, string path)
    {
        PageId[] firsts = world.Concatenate<PageId>([first]);
        long[] lengths = world.Concatenate<long>([scores.Length]);
        using var stretch = new Vector(0);
        world.OnRoot(() => Fill(scores, first, path));
        for (int rank = 1; rank < world.Size; rank++)
        {
            world.OnRoot(() =>
            {
                stretch.Resize(lengths[rank]);
                Fill(stretch, firsts[rank], path);
            });
            if (world.Rank == 0)
                world.Transfer([Message.Of(rank, stretch, 0, stretch.Length)], []);
            else if (world.Rank == rank)
                world.Transfer([], [Message.Of(0, scores, 0, scores.Length)]);
        }
    }

    private static void Fill(Vector scores, PageId first, string path) => Reading(path, stream =>
        {
            stream.Position = OffsetOf(first, 0);
            for (long done = 0; done < scores.Length; done += ChunkScores)
                stream.ReadExactly(Chunk(scores, done));
        });

    /// <summary>The first words of a file whose header and length are right.</summary>
    private static long[] HeaderOf(ICommunicator world, string path)
    {
        long[] words = new long[HeaderWords];
        world.OnRoot(() => Reading(path, Check));
        world.AllReduce(words, Reduction.BitwiseOr);
        return words;

        void Check(FileStream stream)
        {
            stream.ReadAtLeast(MemoryMarshal.AsBytes(words.AsSpan()), 8 * HeaderWords, throwOnEndOfStream: false);
            bool isWhole = words switch
            {
                [Magic, 1, long pages, ..] => CheckpointVersion1.IsWhole(stream, pages),
                [Magic, Version, long pages, .., long hash] => hash == HashOfHeader(words)
                    && stream.Length == OffsetOf(default, pages),
                _ => false,
            };
            if (!isWhole)
                throw Damaged(path);
        }
    }

    private static void Reading(string path, Action<FileStream> read)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            read(stream);
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            throw new InputException($"cannot read {path}: {FileNames.Reason(fault, path)}");
        }
    }

    private static InputException Damaged(string path) =>
        new(
            $"{path}: found a file that is damaged or from a later release, "
                + $"expected a checkpoint of version 1 or {Version}. Delete it to start afresh"
        );

    private static long OffsetOf(PageId first, long row) => sizeof(double) * (HeaderWords + first.Number + row);

    private static Span<byte> Chunk(Vector scores, long start) =>
        start < scores.Length
            ? MemoryMarshal.AsBytes(scores.Slice(start, Math.Min(ChunkScores, scores.Length - start)))
            : [];

    private static long HashOfHeader(long[] words) =>
        (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(words.AsSpan(0, HeaderWords - 1)));

    /// <summary>
    /// The exclusive or of a hash of each page's number and score, so that it is the same for any ranks.
    /// </summary>
    private static long Checksum(ICommunicator world, PageId first, Vector scores)
    {
        ulong own = 0;
        long page = first.Number;
        foreach (ulong bits in MemoryMarshal.Cast<double, ulong>(scores.Span))
            own ^= new SplitMix(bits, page++).Next();
        return (long)world.Concatenate<ulong>([own]).Aggregate((all, other) => all ^ other);
    }
}

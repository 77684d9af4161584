using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// Writes a text file of which every rank has a stretch. Nobody knows where its stretch starts until all are formatted
/// and compressed, so they wait in temporary files. Then all ranks write at once.
/// </summary>
internal static class OrderedText
{
    private const int ChunkBytes = 4 << 20;

    /// <summary>Every rank calls it.</summary>
    /// <param name="file">Null on every rank but 0.</param>
    /// <param name="sections">Each adds a rank's stretch of one section of the file, and sends no messages.</param>
    public static void Write(ICommunicator world, OutputFile? file, params Action<TextOutput>[] sections)
    {
        if (world.Size == 1)
        {
            file!.Write(stream => Array.ForEach(sections, section => Format(stream, section)));
            return;
        }
        using var shared = new SharedFile(world, file);
        bool compressed = world.Broadcast(file is { Compressed: true });
        long length = 0;
        foreach (Action<TextOutput> section in sections)
        {
            using var spill = new SpillFile();
            world.Together(() =>
            {
                using var chunks = new BufferedStream(new SpillStream(spill), ChunkBytes);
                using Stream? packed = compressed ? OutputFile.Gzip(chunks) : null;
                Format(packed ?? chunks, section);
            });
            length = Append(world, shared, spill, length);
        }
        shared.Commit();
    }

    private static void Format(Stream stream, Action<TextOutput> section)
    {
        var text = new TextOutput(stream);
        section(text);
        text.Flush();
    }

    /// <summary>
    /// Where the file is not shared it may be a pipe, so the ranks take turns. Returns its new length.
    /// </summary>
    private static long Append(ICommunicator world, SharedFile shared, SpillFile spill, long length)
    {
        long[] bytes = world.Concatenate<long>([spill.Bytes]);
        int[] chunks = world.Concatenate<int>([spill.Chunks]);
        int firstRound = shared.IsShared ? 0 : chunks[..world.Rank].Sum();
        long offset = length + bytes[..world.Rank].Sum();
        using var chunk = new NativeArray<byte>(0);
        for (int round = 0; round < (shared.IsShared ? chunks.Max() : chunks.Sum()); round++)
        {
            chunk.Resize(0);
            if (round >= firstRound && round < firstRound + spill.Chunks)
                spill.Read(round - firstRound, chunk);
            shared.WriteAt(offset, chunk.Span);
            offset += chunk.Length;
        }
        return length + bytes.Sum();
    }

    private sealed class SpillStream(SpillFile spill) : ForwardStream
    {
        public override bool CanRead => false;

        public override bool CanWrite => true;

        public override int Read(Span<byte> buffer) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => spill.Add(buffer.AsSpan(offset, count));
    }
}

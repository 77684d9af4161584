using System.IO.Hashing;
using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>What a checkpoint belongs to, and how far the solve had come.</summary>
internal readonly record struct CheckpointHeader(long Pages, long Graph, long Settings, long Iterations);

/// <summary>
/// A vector on disk, by the pages' numbers as read, so that any ranks and partition can take it up. It passes
/// through rank 0 in chunks, and only that rank's host needs the folder. docs/cluster.md has the layout.
/// </summary>
internal static class CheckpointFile
{
    private const long Magic = 0x0A1A_0A0D_4B43_5089;
    private const long Version = 1;
    private const int ChunkEntries = 1 << 16;
    private const int HeaderBytes = 48;
    private const int EntryBytes = 12;

    public static void Write(Graph graph, Vector x, CheckpointHeader header, OutputFile? file)
    {
        ICommunicator world = graph.Machine.World;
        using var chunk = new NativeArray<Entry>(0);
        long peer = 1;
        long taken = graph.Partition.Counts[0];
        world.Together(() =>
        {
            for (int row = 0; world.Rank > 0 && row < graph.Rows; row += ChunkEntries)
                world.Send(0, Filled(row));
            try
            {
                file?.Write(WriteAll, durable: true);
            }
            finally
            {
                while (world.Rank == 0 && TakeChunk())
                    chunk.Resize(0);
            }
        });

        void WriteAll(Stream stream)
        {
            var hash = new XxHash3();
            Put(
                MemoryMarshal.AsBytes<long>([
                    Magic,
                    Version,
                    header.Pages,
                    header.Graph,
                    header.Settings,
                    header.Iterations,
                ])
            );
            for (int row = 0; row < graph.Rows; row += ChunkEntries)
                Put(MemoryMarshal.AsBytes(Filled(row).Span));
            while (TakeChunk())
                Put(MemoryMarshal.AsBytes(chunk.Span));
            stream.Write(BitConverter.GetBytes(hash.GetCurrentHashAsUInt64()));

            void Put(ReadOnlySpan<byte> bytes)
            {
                hash.Append(bytes);
                stream.Write(bytes);
            }
        }

        bool TakeChunk()
        {
            if (taken == graph.Pages)
                return false;
            while (taken == graph.Partition.First((int)peer + 1).Number)
                peer++;
            world.Receive((int)peer, chunk);
            taken += chunk.Length;
            return true;
        }

        NativeArray<Entry> Filled(int first)
        {
            chunk.Resize(0);
            for (int row = first; row < Math.Min(graph.Rows, (long)first + ChunkEntries); row++)
                chunk.Add(new Entry(checked((int)graph.OriginOf(row).Number), x[row]));
            return chunk;
        }
    }

    /// <summary>Checks the whole file, lets the caller refuse its header, and then fills x.</summary>
    public static CheckpointHeader Read(Graph graph, Vector x, string path, Action<CheckpointHeader> accept)
    {
        ICommunicator world = graph.Machine.World;
        FileStream? opened = null;
        CheckpointHeader header = default;
        world.OnRoot(() => (opened, header) = Verified(path));
        using FileStream? stream = opened;
        accept(header = world.Broadcast(header));

        for (long done = 0; done < header.Pages; done += ChunkEntries)
        {
            var entries = new Entry[stream is null ? 0 : Math.Min(ChunkEntries, header.Pages - done)];
            stream?.ReadExactly(MemoryMarshal.AsBytes(entries.AsSpan()));
            foreach (Entry entry in world.Concatenate<Entry>(entries))
            {
                if (graph.RowOfOrigin(new PageId(entry.Page)) is >= 0 and int row)
                    x[row] = entry.Score;
            }
        }

        return header;
    }

    private static (FileStream Stream, CheckpointHeader Header) Verified(string path)
    {
        try
        {
            FileStream stream = File.OpenRead(path);
            long[] words = new long[HeaderBytes / 8];
            stream.ReadAtLeast(MemoryMarshal.AsBytes(words.AsSpan()), HeaderBytes, throwOnEndOfStream: false);
            if (
                words[0] == Magic
                && words[1] == Version
                && stream.Length == HeaderBytes + EntryBytes * words[2] + 8
                && MatchesChecksum(stream)
            )
            {
                stream.Position = HeaderBytes;
                return (stream, new CheckpointHeader(words[2], words[3], words[4], words[5]));
            }

            stream.Dispose();
            throw new InputException(
                $"{path}: found a file that is damaged or from a later release, "
                    + $"expected a checkpoint of version {Version}. Delete it to start afresh"
            );
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            throw new InputException($"cannot read {path}: {FileNames.Reason(fault, path)}");
        }
    }

    private static bool MatchesChecksum(FileStream stream)
    {
        var hash = new XxHash3();
        byte[] buffer = new byte[1 << 20];
        for (stream.Position = 0; stream.Position < stream.Length - 8; )
        {
            hash.Append(
                buffer.AsSpan(
                    0,
                    stream.Read(buffer, 0, (int)Math.Min(buffer.Length, stream.Length - 8 - stream.Position))
                )
            );
        }
        stream.ReadExactly(buffer, 0, 8);
        return BitConverter.ToUInt64(buffer) == hash.GetCurrentHashAsUInt64();
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Entry(int Page, double Score);
}

using System.IO.Hashing;
using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Reads version 1 of a checkpoint: a header of six words, a 32-bit page number and a score for each page, and the
/// hash of all that.
/// </summary>
internal static class CheckpointVersion1
{
    private const int ChunkEntries = 1 << 16;
    private const int HeaderBytes = 48;
    private const int EntryBytes = 12;

    public static bool IsWhole(FileStream stream, long pages)
    {
        if (stream.Length != HeaderBytes + EntryBytes * pages + sizeof(ulong))
            return false;
        var hash = new XxHash3();
        byte[] buffer = new byte[1 << 20];
        stream.Position = 0;
        for (long left = stream.Length - sizeof(ulong); left > 0; left -= buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(buffer.Length, left));
            stream.ReadExactly(piece);
            hash.Append(piece);
        }

        stream.ReadExactly(buffer, 0, sizeof(ulong));
        return BitConverter.ToUInt64(buffer) == hash.GetCurrentHashAsUInt64();
    }

    /// <summary>Every rank calls it.</summary>
    /// <param name="stream">Null on every rank but 0.</param>
    public static void Read(Graph graph, Vector x, FileStream? stream)
    {
        stream?.Position = HeaderBytes;
        for (long done = 0; done < graph.Pages; done += ChunkEntries)
        {
            var entries = new Entry[stream is null ? 0 : Math.Min(ChunkEntries, graph.Pages - done)];
            stream?.ReadExactly(MemoryMarshal.AsBytes(entries.AsSpan()));
            foreach (Entry entry in graph.Machine.World.Concatenate<Entry>(entries))
            {
                if (graph.RowOfOrigin(new PageId(entry.Page)) is >= 0 and int row)
                    x[row] = entry.Score;
            }
        }
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Entry(int Page, double Score);
}

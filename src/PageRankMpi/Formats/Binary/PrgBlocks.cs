using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Binary;

/// <summary>Fills a span with a rank's items of a section, from one of them on.</summary>
internal delegate void ItemSource<T>(long first, Span<T> items);

/// <summary>
/// Writes the sections of a .prg file from all ranks, with the checksums. A rank writes the blocks that it fills alone.
/// The pieces of any other block meet on one rank, which writes it at the end. Every rank calls all of it.
/// </summary>
internal sealed class PrgBlocks(ICommunicator world, SharedFile file, PrgLayout layout, Action<long, long>? progress)
{
    private const int BlockBytes = PrgLayout.BlockBytes;
    private const int BlocksPerRound = 4;

    private readonly Dictionary<long, byte[]> _joint = [];
    private readonly List<BlockSum> _sums = [];

    /// <summary>Writes a section, of which the ranks have consecutive stretches.</summary>
    public void Write<T>(long section, long count, ItemSource<T> source)
        where T : unmanaged
    {
        int size = Unsafe.SizeOf<T>();
        long start = section + size * world.Concatenate<long>([count])[..world.Rank].Sum();
        long end = start + size * count;
        long wholeStart = Math.Min(end, (start + BlockBytes - 1) / BlockBytes * BlockBytes);
        long wholeEnd = Math.Max(wholeStart, end / BlockBytes * BlockBytes);
        using var buffer = new NativeArray<byte>(0);
        Join(start, Bytes(start, wholeStart));
        Join(wholeEnd, Bytes(wholeEnd, end));
        for (long at = wholeStart; world.Any(at < wholeEnd); at += buffer.Length)
            WriteBlocks(at, Bytes(at, Math.Min(wholeEnd, at + BlocksPerRound * BlockBytes)));

        Span<byte> Bytes(long from, long to)
        {
            buffer.Resize(to - from);
            source((from - start) / size, MemoryMarshal.Cast<byte, T>(buffer.Span));
            return buffer.Span;
        }
    }

    public void Finish()
    {
        Queue<KeyValuePair<long, byte[]>> left = new(_joint);
        while (world.Any(left.Count > 0))
        {
            left.TryDequeue(out KeyValuePair<long, byte[]> block);
            WriteBlocks(block.Key * BlockBytes, block.Value);
        }
        using var own = new NativeArray<BlockSum>(CollectionsMarshal.AsSpan(_sums));
        using NativeArray<BlockSum> all = world.GatherToRoot(own);
        ulong[] checksums = new ulong[all.Length];
        foreach (BlockSum sum in all.Span)
            checksums[sum.Block] = sum.Checksum;
        file.WriteAt(layout.ChecksumsAt, MemoryMarshal.AsBytes(checksums.AsSpan()));
        file.Commit();
    }

    private void WriteBlocks(long position, ReadOnlySpan<byte> bytes)
    {
        for (int at = 0; at < bytes.Length; at += BlockBytes)
        {
            long block = (position + at) / BlockBytes;
            _sums.Add(
                new BlockSum(block, PrgLayout.Checksum(bytes[at..Math.Min(bytes.Length, at + BlockBytes)], block))
            );
        }
        file.WriteAt(position, bytes);
        long written = world.Sum((long)_sums.Count);
        progress?.Invoke(written, layout.Blocks);
    }

    /// <summary>Sends a piece of a block, which may be empty, to the rank that puts that block together.</summary>
    private void Join(long position, ReadOnlySpan<byte> piece)
    {
        long[] leaving = new long[world.Size];
        leaving[position / BlockBytes % world.Size] = piece.Length;
        long[] arriving = world.SwapCounts(leaving);
        long[] positions = world.Concatenate<long>([position]);
        using var sent = new NativeArray<byte>(piece);
        using NativeArray<byte> arrived = world.AllToAll(sent, leaving, arriving);
        for (long peer = 0, read = 0; peer < world.Size; read += arriving[peer++])
        {
            if (arriving[peer] == 0)
                continue;
            long block = positions[peer] / BlockBytes;
            if (!_joint.TryGetValue(block, out byte[]? bytes))
                _joint[block] = bytes = new byte[Math.Min(BlockBytes, layout.ChecksumsAt - block * BlockBytes)];
            arrived.Slice(read, arriving[peer]).CopyTo(bytes.AsSpan((int)(positions[peer] % BlockBytes)));
        }
    }

    private readonly record struct BlockSum(long Block, ulong Checksum);
}

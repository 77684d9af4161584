using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Binary;

/// <summary>Reads parts of a .prg file, checking every block that they touch.</summary>
internal sealed class PrgSections(SafeFileHandle file, PrgLayout layout, string name, Team team)
{
    private readonly ReadObserver? _observer = ReadObserver.Current;

    public NativeArray<T> Read<T>(long section, long first, long count)
        where T : unmanaged
    {
        var items = new NativeArray<T>(count);
        int size = Unsafe.SizeOf<T>();
        long start = section + first * size;
        long end = start + count * size;
        long firstBlock = start / PrgLayout.BlockBytes;
        long blocks = count == 0 ? 0 : (end - 1) / PrgLayout.BlockBytes + 1 - firstBlock;
        team.Run(thread =>
        {
            (long from, long to) = team.Share(blocks, thread);
            for (long block = firstBlock + from; block < firstBlock + to; block++)
            {
                long blockStart = block * PrgLayout.BlockBytes;
                long blockEnd = Math.Min(blockStart + PrgLayout.BlockBytes, layout.ChecksumsAt);
                long low = Math.Max(start, blockStart);
                long high = Math.Min(end, blockEnd);
                Span<byte> wanted = MemoryMarshal.AsBytes(items.Slice((low - start) / size, (high - low) / size));
                _observer?.Check();
                _observer?.Count(wanted.Length);
                ReadProgress.Current?.Advance(wanted.Length);
                if (high - low == blockEnd - blockStart)
                {
                    ReadBlock(block, wanted);
                    continue;
                }

                using var whole = new NativeArray<byte>(blockEnd - blockStart);
                ReadBlock(block, whole.Span);
                whole.Slice(low - blockStart, high - low).CopyTo(wanted);
            }
        });
        return items;
    }

    /// <summary>Reads the offsets of some rows and counts them from 0. Returns where the first row starts.</summary>
    public (NativeArray<long> Offsets, long Start) ReadOffsets(long section, long first, int rows, long total)
    {
        NativeArray<long> offsets = Read<long>(section, first, rows + 1L);
        long start = offsets[0];
        long previous = start;
        bool sane =
            start >= 0
            && offsets[rows] <= total
            && (first > 0 || start == 0)
            && (first + rows < layout.Pages || offsets[rows] == total);
        foreach (ref long offset in offsets.Span)
        {
            sane &= offset >= previous && offset - previous <= int.MaxValue;
            previous = offset;
            offset = offset - start;
        }

        return sane
            ? (offsets, start)
            : throw Damaged($"the offsets of pages {first} to {first + rows} do not rise from 0 to {total}");
    }

    /// <summary>One 64-bit word, not yet checked: enough to choose a cut by.</summary>
    public long Peek(long position)
    {
        long word = 0;
        RandomAccess.Read(file, MemoryMarshal.AsBytes(new Span<long>(ref word)), position);
        return word;
    }

    public InputException Damaged(string problem) => new($"{name}: the file is damaged: {problem}");

    private void ReadBlock(long block, Span<byte> bytes)
    {
        long start = block * PrgLayout.BlockBytes;
        int filled = 0;
        while (filled < bytes.Length && RandomAccess.Read(file, bytes[filled..], start + filled) is > 0 and int read)
            filled += read;
        if (PrgLayout.Checksum(bytes, block) != (ulong)Peek(layout.ChecksumsAt + 8 * block))
            throw Damaged($"bytes {start} to {start + bytes.Length} do not match their checksum");
    }
}

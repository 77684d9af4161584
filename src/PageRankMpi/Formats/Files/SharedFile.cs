using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// One file that all ranks write, each at its own offsets. If some rank cannot see the file, or it is a pipe, the
/// blocks pass through rank 0 instead. Every rank calls all of it.
/// </summary>
internal sealed class SharedFile : IBlockOutput
{
    private readonly ICommunicator _world;
    private readonly string _name;
    private readonly bool _compressed;
    private readonly long _pageBytes;
    private readonly MemoryStream _packed = new();
    private PartialFile? _partial;
    private SafeFileHandle? _handle;
    private long _length;

    /// <param name="file">Null on every rank but 0.</param>
    public SharedFile(ICommunicator world, OutputFile? file)
    {
        _world = world;
        world.OnRoot(() => _partial = file!.Begin());
        _name = world.Broadcast(file?.Name);
        _compressed = world.Broadcast(file is { Compressed: true });
        _pageBytes = world.Reduce(Environment.SystemPageSize, Reduction.Max);

        // The name is new and random, so whoever finds it has found this very file.
        string path = world.Broadcast(_partial?.Path);
        _handle = path.Length > 0 ? TryOpen(path) : null;
        if (world.Any(_handle is null))
            Close();
    }

    public bool IsInParts => false;

    /// <summary>Whether the ranks write their blocks themselves.</summary>
    public bool IsShared => _handle is not null;

    /// <summary>Whether the file must be on the disk before it takes its name, so as to outlast a power cut.</summary>
    public bool Durable { get; init; }

    /// <summary>In a compressed file each block is a gzip member, which its rank compresses.</summary>
    public void Append(ReadOnlySpan<byte> block)
    {
        if (_compressed && !block.IsEmpty)
            block = Packed(block);
        long[] sizes = _world.Concatenate<long>([block.Length]);
        WriteAt(_length + sizes[.._world.Rank].Sum(), block);
        _length += sizes.Sum();
    }

    /// <summary>Writes a block from every rank, each at its offset. For a pipe they must follow each other.</summary>
    public unsafe void WriteAt(long offset, ReadOnlySpan<byte> block)
    {
        if (!IsShared)
        {
            PassToRoot(offset, block);
            return;
        }

        // An NFS client sends whole pages, and so can wipe out what another host wrote to the same page. Each rank
        // therefore writes only the pages that it fills, and rank 0 the ragged ends.
        int head = _world.Rank == 0 ? 0 : (int)Math.Min(block.Length, -offset & (_pageBytes - 1));
        int body = _world.Rank == 0 ? block.Length : (int)((block.Length - head) & -_pageBytes);
        using var ends = new NativeArray<byte>(0);
        AddPiece(ends, offset, block[..head]);
        AddPiece(ends, offset + head + body, block[(head + body)..]);
        using NativeArray<byte> allEnds = _world.GatherToRoot(ends);
        fixed (byte* pinned = block)
        {
            byte* start = pinned + head;
            Together(() =>
            {
                RandomAccess.Write(_handle!, new ReadOnlySpan<byte>(start, body), offset + head);
                WritePieces(allEnds.Span);
            });
        }
    }

    public void Commit()
    {
        bool severalHosts = _world.Hosts.Count > 1;
        Together(() =>
        {
            // A file server may report a full disk only when asked to flush, and .NET ignores what closing returns.
            if (_handle is not null && (Durable || severalHosts))
                RandomAccess.FlushToDisk(_handle);
            Close();
        });
        _world.OnRoot(() => _partial!.Commit(Durable));
    }

    public void Dispose()
    {
        Close();
        _packed.Dispose();
        _partial?.Dispose();
    }

    private static SafeFileHandle? TryOpen(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.Write, Unfinished.Sharing);
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            return null;
        }
    }

    private static void AddPiece(NativeArray<byte> pieces, long offset, ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
            return;
        pieces.AddRange(MemoryMarshal.AsBytes<Piece>([new Piece(offset, bytes.Length)]));
        pieces.AddRange(bytes);
    }

    private void WritePieces(ReadOnlySpan<byte> pieces)
    {
        while (!pieces.IsEmpty)
        {
            Piece piece = MemoryMarshal.Read<Piece>(pieces);
            RandomAccess.Write(_handle!, pieces.Slice(Piece.Bytes, (int)piece.Length), piece.Offset);
            pieces = pieces[(Piece.Bytes + (int)piece.Length)..];
        }
    }

    private void PassToRoot(long offset, ReadOnlySpan<byte> block)
    {
        long[] offsets = _world.Concatenate<long>([offset]);
        int rank = 0;
        _world.PassToRoot(block, arrived => _partial!.Guard(() => Write(offsets[rank++], arrived.Span)));

        void Write(long at, ReadOnlySpan<byte> bytes)
        {
            if (_partial!.Path is not null)
                _partial.Stream.Position = at;
            _partial.Stream.Write(bytes);
        }
    }

    private ReadOnlySpan<byte> Packed(ReadOnlySpan<byte> block)
    {
        _packed.SetLength(0);
        using (Stream gzip = OutputFile.Gzip(_packed))
            gzip.Write(block);
        return _packed.GetBuffer().AsSpan(0, (int)_packed.Length);
    }

    private void Together(Action work) => _world.Together(() => OutputFile.Guard(_name, work));

    private void Close()
    {
        _handle?.Dispose();
        _handle = null;
    }

    /// <summary>Precedes a ragged end on its way to rank 0.</summary>
    private readonly record struct Piece(long Offset, long Length)
    {
        public const int Bytes = 2 * sizeof(long);
    }
}

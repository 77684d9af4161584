using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>Parses a block of whole lines on a thread, and throws <see cref="BlockException"/> at a fault.</summary>
internal delegate void BlockParser(int thread, ReadOnlySpan<byte> block);

/// <summary>
/// Shares out the lines of a file whose lines stand alone. A plain file is cut into byte ranges, one for
/// each thread of each rank; any other is read by rank 0, which deals out blocks. Parts are shared by size.
/// </summary>
/// <param name="skip">The bytes of the head that come before the lines.</param>
/// <param name="quotedSeparator">As for <see cref="BlockReader"/>. Such a file cannot be cut blindly.</param>
internal sealed class ParallelText(Machine machine, InputFile file, int skip = 0, byte quotedSeparator = 0)
{
    private readonly ICommunicator _world = machine.World;
    private readonly byte _newline = (byte)(file.BareReturns ? '\r' : '\n');

    /// <summary>Checks the head of a part, and tells where its lines start.</summary>
    public Func<InputFile, int> BodyStartOfPart { get; init; } = part => part.Name == file.Name ? skip : 0;

    public void Parse(BlockParser parser)
    {
        if (file.Parts.Length > 0)
        {
            PartSharing.Read(machine, file, quotedSeparator == 0, (thread, part, piece) =>
                ParsePart(thread, part, piece, parser)
            );
            return;
        }
        bool inRanges = file.Length >= 0 && quotedSeparator == 0;
        ReadProgress.Current?.Start(file.Title, inRanges ? file.Length / _world.Size : file.StoredBytes);
        _world.Together(() =>
        {
            if (inRanges)
                machine.Team.Run(thread => ParseShare(thread, parser));
            else if (_world.Rank == 0)
                ParseStream(parser);
            else
                ParseDealt(parser);
        });
    }

    private void ParsePart(int thread, InputFile part, Piece piece, BlockParser parser)
    {
        if (part.Head.Contains((byte)0) && !file.Head.Contains((byte)0))
            throw new InputException($"{part.Name}: found binary data, expected lines of text as in {file.Name}");
        int body = BodyStartOfPart(part);
        var text = new ParallelText(machine, part, body, quotedSeparator);
        if (part.Length >= 0 && piece.Slice == 0)
            text.RequireLastLineWhole();
        long size = part.Length - part.Start - body;
        if (piece.Slices > 1)
            text.ParseRange(thread, parser, size * piece.Slice / piece.Slices, size * (piece.Slice + 1) / piece.Slices);
        else
            text.ParseWhole(thread, parser);
    }

    /// <summary>Plain text has no checksum. But the tools that leave a _SUCCESS mark end every line.</summary>
    private void RequireLastLineWhole()
    {
        if (!File.Exists(Path.Join(Path.GetDirectoryName(file.Name), "_SUCCESS")))
            return;
        using FileStream stream = file.OpenPlain();
        stream.Position = file.Length - 1;
        if (stream.ReadByte() != _newline)
        {
            long line = LinesBefore(stream, file.Length) + 1;
            throw InputException.AtLine(file.Name, line, "found no end to the line, so the part is cut short");
        }
    }

    private void ParseWhole(int thread, BlockParser parser)
    {
        file.Stream.ReadExactly(new byte[skip]);
        var reader = new BlockReader(file.Stream, long.MaxValue, file.BareReturns, quotedSeparator);
        ParseBlocks(thread, parser, reader, () => file.Head.AsSpan(0, skip).Count(_newline));
    }

    private void ParseShare(int thread, BlockParser parser)
    {
        long size = file.Length - file.Start - skip;
        long from = size * _world.Rank / _world.Size;
        long to = size * (_world.Rank + 1) / _world.Size;
        (long start, long end) = machine.Team.Share(to - from, thread);
        ParseRange(thread, parser, from + start, from + end);
    }

    /// <summary>Parses the lines that start between two offsets from the start of the body.</summary>
    private void ParseRange(int thread, BlockParser parser, long start, long end)
    {
        using FileStream stream = file.OpenPlain();
        long body = file.Start + skip;
        start = LineStart(stream, body, body + start);
        end = LineStart(stream, body, body + end);

        stream.Position = start;
        var reader = new BlockReader(stream, end - start, file.BareReturns);
        ParseBlocks(thread, parser, reader, () => LinesBefore(stream, start));
    }

    private void ParseBlocks(int thread, BlockParser parser, BlockReader reader, Func<long> linesBefore)
    {
        using var block = new NativeArray<byte>(0);
        long lines = 0;
        try
        {
            for (; reader.Next(block); lines = reader.Lines)
                parser(thread, block.Span);
        }
        catch (BlockException fault)
        {
            throw Located(fault, block.Span, linesBefore() + lines);
        }
    }

    /// <summary>The first start of a line at or after a position.</summary>
    private long LineStart(FileStream stream, long body, long position)
    {
        if (position == body)
            return body;
        Span<byte> buffer = stackalloc byte[4096];
        for (
            position--;
            RandomAccess.Read(stream.SafeFileHandle, buffer, position) is > 0 and int read;
            position += read
        )
        {
            if (buffer[..read].IndexOf(_newline) is >= 0 and int found)
                return position + found + 1;
        }

        return file.Length;
    }

    private long LinesBefore(FileStream stream, long position)
    {
        byte[] buffer = new byte[1 << 20];
        long lines = 0;
        for (long done = 0; done < position; done += buffer.Length)
        {
            int read = RandomAccess.Read(
                stream.SafeFileHandle,
                buffer.AsSpan(0, (int)Math.Min(buffer.Length, position - done)),
                done
            );
            lines += buffer.AsSpan(0, read).Count(_newline);
        }

        return lines;
    }

    private void ParseStream(BlockParser parser)
    {
        file.Stream.ReadExactly(new byte[skip]);
        var reader = new BlockReader(file.Stream, long.MaxValue, file.BareReturns, quotedSeparator);
        long skipped = file.Head.AsSpan(0, skip).Count(_newline);
        bool failed = false;
        int turn = 0;
        try
        {
            // Only the calling thread may use MPI.
            if (_world.Size == 1)
                machine.Team.Run(Work);
            else
                Work(0);
        }
        finally
        {
            using var end = new NativeArray<byte>(0);
            for (int peer = 1; peer < _world.Size; peer++)
                _world.Send(peer, end);
        }

        void Work(int thread)
        {
            using var block = new NativeArray<byte>(0);
            long lines = 0;
            try
            {
                while (Take(block, ref lines))
                {
                    int peer = _world.Size == 1 ? 0 : ++turn % _world.Size;
                    if (peer == 0)
                    {
                        parser(thread, block.Span);
                        continue;
                    }

                    block.AddRange(BitConverter.GetBytes(lines));
                    _world.Send(peer, block);
                }
            }
            catch (BlockException fault)
            {
                failed = true;
                throw Located(fault, block.Span, lines);
            }
        }

        bool Take(NativeArray<byte> block, ref long lines)
        {
            lock (reader)
            {
                lines = skipped + reader.Lines;
                return !failed && reader.Next(block);
            }
        }
    }

    /// <summary>
    /// Parses blocks from rank 0, each followed by the number of lines before it. After a fault it only listens.
    /// </summary>
    private void ParseDealt(BlockParser parser)
    {
        using var message = new NativeArray<byte>(0);
        InputException? first = null;
        for (_world.Receive(0, message); message.Length > 0; _world.Receive(0, message))
        {
            try
            {
                if (first is null)
                    parser(0, message.Span[..^sizeof(long)]);
            }
            catch (BlockException fault)
            {
                first = Located(fault, message.Span, MemoryMarshal.Read<long>(message.Span[^sizeof(long)..]));
            }
        }

        if (first is not null)
            throw first;
    }

    private InputException Located(BlockException fault, ReadOnlySpan<byte> block, long linesBefore) =>
        InputException.AtLine(file.Name, linesBefore + block[..fault.Offset].Count((byte)'\n') + 1, fault.Message);
}

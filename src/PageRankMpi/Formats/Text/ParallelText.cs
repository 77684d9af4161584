using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>Parses a block of whole lines on a thread, and throws <see cref="BlockException"/> at a fault.</summary>
internal delegate void BlockParser(int thread, ReadOnlySpan<byte> block);

/// <summary>
/// Shares out the lines of a file whose lines stand alone. A plain file is cut into byte ranges, one for
/// each thread of each rank; any other is read by rank 0, which deals out blocks.
/// </summary>
/// <param name="skip">The bytes of the head that come before the lines.</param>
/// <param name="quotedSeparator">As for <see cref="BlockReader"/>. Such a file cannot be cut blindly.</param>
internal sealed class ParallelText(Machine machine, InputFile file, int skip = 0, byte quotedSeparator = 0)
{
    private readonly ICommunicator _world = machine.World;
    private readonly byte _newline = (byte)(file.BareReturns ? '\r' : '\n');

    public void Parse(BlockParser parser) =>
        _world.Together(() =>
        {
            if (file.Length >= 0 && quotedSeparator == 0)
                machine.Team.Run(thread => ParseRange(thread, parser));
            else if (_world.Rank == 0)
                ParseStream(parser);
            else
                ParseDealt(parser);
        });

    private void ParseRange(int thread, BlockParser parser)
    {
        using FileStream stream = file.OpenPlain();
        long body = file.Start + skip;
        long size = file.Length - body;
        long from = size * _world.Rank / _world.Size;
        long to = size * (_world.Rank + 1) / _world.Size;
        (long start, long end) = machine.Team.Share(to - from, thread);
        start = LineStart(stream, body, body + from + start);
        end = LineStart(stream, body, body + from + end);

        stream.Position = start;
        var reader = new BlockReader(stream, end - start, file.BareReturns);
        using var block = new NativeArray<byte>(0);
        long lines = 0;
        try
        {
            for (; reader.Next(block); lines = reader.Lines)
                parser(thread, block.Span);
        }
        catch (BlockException fault)
        {
            throw Located(fault, block.Span, LinesBefore(stream, start) + lines);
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

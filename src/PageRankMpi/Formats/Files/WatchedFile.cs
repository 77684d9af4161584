using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Files;

/// <summary>A file that reports progress, and stops its reader once the memory limit is reached.</summary>
internal sealed class WatchedFile(string path, MemoryWatch? watch)
    : FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0)
{
    private readonly ReadProgress? _progress = ReadProgress.Current;

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        watch?.Check();
        int read = RandomAccess.Read(SafeFileHandle, buffer, Position);
        Position += read;
        watch?.Count(read);
        _progress?.Advance(read);
        return read;
    }
}

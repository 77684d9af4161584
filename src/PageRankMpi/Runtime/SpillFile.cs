using Microsoft.Win32.SafeHandles;

namespace PageRankMpi.Runtime;

internal delegate void ChunkAction(ReadOnlySpan<byte> chunk);

/// <summary>
/// Chunks of bytes that wait in a temporary file, so as to take no memory. The first few stay in memory, so a small job
/// needs no file. The file has no name, and is gone however the process ends.
/// </summary>
internal sealed class SpillFile : IDisposable
{
    private const int KeptBytes = 1 << 20;

    private readonly List<byte[]> _kept = [];
    private readonly List<long> _starts = [0];
    private SafeFileHandle? _file;

    public int Chunks => _kept.Count + _starts.Count - 1;

    public long Bytes { get; private set; }

    public void Add(ReadOnlySpan<byte> chunk)
    {
        if (chunk.IsEmpty)
            return;
        Bytes += chunk.Length;
        if (Bytes <= KeptBytes)
        {
            _kept.Add(chunk.ToArray());
            return;
        }
        try
        {
            RandomAccess.Write(_file ??= Create(), chunk, _starts[^1]);
            _starts.Add(_starts[^1] + chunk.Length);
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw new InputException(
                $"cannot write a temporary file in {Path.GetTempPath()} on host {Environment.MachineName}: "
                    + $"{fault.Message.Split(" : '")[0].TrimEnd('.')}; TMPDIR names another folder"
            );
        }
    }

    /// <summary>Replaces an array's contents by a chunk.</summary>
    public void Read(int chunk, NativeArray<byte> into)
    {
        into.Resize(0);
        if (chunk < _kept.Count)
        {
            into.AddRange(_kept[chunk]);
            return;
        }
        long start = _starts[chunk - _kept.Count];
        into.Resize(_starts[chunk - _kept.Count + 1] - start);
        for (int filled = 0; filled < into.Length; )
        {
            int read = RandomAccess.Read(_file!, into.Span[filled..], start + filled);
            filled += read > 0 ? read : throw new EndOfStreamException("A temporary file was cut short.");
        }
    }

    public void ForEach(ChunkAction action)
    {
        using var bytes = new NativeArray<byte>(0);
        for (int chunk = 0; chunk < Chunks; chunk++)
        {
            Read(chunk, bytes);
            action(bytes.Span);
        }
    }

    public void Dispose() => _file?.Dispose();

    private static SafeFileHandle Create()
    {
        string path = Path.GetTempFileName();
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, options);
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }
}

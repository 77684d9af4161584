using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// An <see cref="OutputFolder"/> while it is being written, with a part for each rank. If some rank cannot see the
/// folder, the blocks pass through rank 0, which writes the same parts. Every rank calls all of it.
/// </summary>
internal sealed class PartFiles : IBlockOutput
{
    private readonly ICommunicator _world;
    private readonly OutputFolder? _folder;
    private readonly string _name;
    private readonly string _extension;
    private readonly string _stage;
    private readonly bool _isShared;
    private FileStream? _held;
    private FileStream? _own;

    /// <param name="folder">Null on every rank but 0.</param>
    public PartFiles(ICommunicator world, OutputFolder? folder)
    {
        _world = world;
        _folder = folder;
        _name = world.Broadcast(folder?.Name);
        _extension = world.Broadcast(folder?.Extension);
        _stage = world.Broadcast(folder?.NewStage());
        world.OnRoot(() => OutputFile.Guard(_name, () => _held = Unfinished.CreateFolder(_stage)));

        // The name is new and random, so whoever finds it has found this very folder.
        _isShared = !world.Any(!Directory.Exists(_stage));
    }

    public bool IsInParts => true;

    public unsafe void Append(ReadOnlySpan<byte> block)
    {
        if (!_isShared)
        {
            int rank = 0;
            _world.PassToRoot(block, arrived => OutputFile.Guard(_name, () => AppendFor(rank++, arrived.Span)));
            return;
        }

        int length = block.Length;
        fixed (byte* pinned = block)
        {
            byte* start = pinned;
            Together(() => (_own ??= Open(_world.Rank)).Write(new ReadOnlySpan<byte>(start, length)));
        }
    }

    public void Commit()
    {
        bool severalHosts = _world.Hosts.Count > 1;
        Together(() =>
        {
            // A file server may report a full disk only when asked to flush, and .NET ignores what closing returns.
            _own?.Flush(flushToDisk: severalHosts);
            _own?.Dispose();
            _held?.Dispose();
        });
        _world.OnRoot(() => OutputFile.Guard(_name, () => _folder!.Replace(_stage)));
    }

    public void Dispose()
    {
        _own?.Dispose();
        _held?.Dispose();
        if (_world.Rank == 0)
            Unfinished.Delete(_stage);
    }

    /// <summary>Opens the part each time, since a process may have fewer open files than the job has ranks.</summary>
    private void AppendFor(int rank, ReadOnlySpan<byte> block)
    {
        using FileStream part = Open(rank);
        part.Write(block);
    }

    private FileStream Open(int rank)
    {
        string path = Path.Join(_stage, OutputFolder.PartName(rank, _world.Size, _extension));
        return new FileStream(path, FileMode.Append, FileAccess.Write, Unfinished.Sharing, bufferSize: 0);
    }

    private void Together(Action work) => _world.Together(() => OutputFile.Guard(_name, work));
}

namespace PageRankMpi.Formats.Files;

/// <summary>An <see cref="OutputFile"/> while it is being written. Disposing of it removes it.</summary>
/// <param name="name">What the user calls it.</param>
/// <param name="path">See <see cref="Path"/>.</param>
internal sealed class PartialFile(string name, Stream stream, string? path, string place) : IDisposable
{
    public Stream Stream { get; } = stream;

    /// <summary>The name that it has for now, or null for a pipe or a device, which is written directly.</summary>
    public string? Path { get; } = path;

    /// <inheritdoc cref="OutputFile.Guard"/>
    public void Guard(Action write) => OutputFile.Guard(name, write);

    /// <summary>Gives the file its name.</summary>
    /// <param name="durable">Whether it must be on the disk first, so as to outlast a power cut.</param>
    public void Commit(bool durable = false) =>
        Guard(() =>
        {
            (Stream as FileStream)?.Flush(durable);
            Stream.Dispose();
            if (Path is not null)
                File.Move(Path, place, overwrite: true);
        });

    public void Dispose()
    {
        Stream.Dispose();
        if (Path is not null)
            Unfinished.Delete(Path);
    }
}

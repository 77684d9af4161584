using System.Formats.Tar;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// The one graph in a tar archive, as a stream. An archive of the SuiteSparse collection holds NAME/NAME.mtx and
/// companions called NAME_something, of which one may name the pages. They may come before or after the matrix.
/// </summary>
internal sealed class TarContents : ForwardStream
{
    private static readonly string[] NameLists = ["nodename", "nodenames", "names", "name", "labels", "url", "urls"];

    private readonly TarReader _archive;
    private readonly Stream _whole;
    private readonly string _name;
    private Stream? _graph;

    public TarContents(Stream archive, string name)
    {
        _archive = new TarReader(archive);
        _whole = archive;
        _name = name;
        TarEntry entry = NextGraph()
            ?? throw new InputException($"{name}: found no graph in the archive, expected one; unpack it");
        EntryName = entry.Name;
        _graph = entry.DataStream;
    }

    public string EntryName { get; } = "";

    /// <summary>The companion with a name on each line. It is known once the graph has been read to its end.</summary>
    public (string File, ReadOnlyMemory<byte> Lines)? PageNames { get; private set; }

    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head.Length >= 512 && head[257..].StartsWith("ustar"u8) && head[..257].Contains((byte)0);

    public override int Read(Span<byte> buffer)
    {
        int read = _graph?.Read(buffer) ?? 0;
        if (read > 0 || buffer.IsEmpty || _graph is null)
            return read;
        _graph = null;
        if (NextGraph() is { } second)
        {
            throw new InputException(
                $"{_name}: found {Printable.Quote(EntryName)} and {Printable.Quote(second.Name)} in the archive, "
                    + "expected one graph; unpack it"
            );
        }

        // A compressor checks its checksum only at the very end.
        _whole.CopyTo(Null);
        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        _archive.Dispose();
        base.Dispose(disposing);
    }

    private TarEntry? NextGraph()
    {
        while (NextEntry() is { } entry)
        {
            if (entry.DataStream is null || !FileNames.MayHoldGraph(entry.Name))
                continue;
            string stem = Path.GetFileNameWithoutExtension(entry.Name);
            string extension = Path.GetExtension(entry.Name);
            string problem = EntryName.EndsWith(".mtx", StringComparison.Ordinal)
                ? Path.GetFileNameWithoutExtension(EntryName)
                : Path.GetFileName(Path.GetDirectoryName(entry.Name)) ?? "";
            bool isCompanion =
                extension is ".mtx" or ".txt" && stem.StartsWith($"{problem}_", StringComparison.Ordinal);
            if (extension == ".txt" && stem.Contains('_') && NameLists.Contains(stem.Split('_')[^1]))
                PageNames ??= (entry.Name, InputFile.ReadAll(entry.DataStream));
            else if (!isCompanion)
                return entry;
        }

        return null;
    }

    private TarEntry? NextEntry()
    {
        try
        {
            return _archive.GetNextEntry();
        }
        catch (Exception fault)
            when (fault is FormatException or OverflowException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidDataException("an entry of the archive has a faulty header");
        }
    }
}

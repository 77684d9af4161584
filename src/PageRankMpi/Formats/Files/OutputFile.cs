using System.IO.Compression;
using System.Text;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// A file that appears whole or not at all: it is written under another name beside its place, and
/// renamed at the end. Pipes and devices, which cannot be renamed over, are written directly.
/// </summary>
internal sealed class OutputFile
{
    private readonly string _place;
    private readonly bool _direct;

    /// <summary>Checks that the path can be written, so that a fault shows before the work and not after it.</summary>
    public OutputFile(string path)
    {
        Name = path = path == "-" ? "/dev/stdout" : path;
        if (path.Length == 0 || Path.EndsInDirectorySeparator(path) || Directory.Exists(path))
        {
            throw new InputException(
                $"cannot write '{path}': {(path.Length == 0 ? "the name is empty" : "it is a directory")}"
            );
        }
        if (Path.GetExtension(path).ToLowerInvariant() is ".bz2" or ".xz" or ".zst" or ".zip")
        {
            throw new InputException(
                $"cannot write {path}: found the compression {Path.GetExtension(path)}, expected .gz or none"
            );
        }
        _direct = FileKinds.IsSpecial(path);
        _place = _direct ? path : Resolve(path);
        if (_direct)
            return;
        Unfinished.DeleteAbandoned(Folder, Path.GetFileName(_place));
        Begin().Dispose();
    }

    public string Name { get; }

    public bool Compressed => Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    private string Folder => Path.GetDirectoryName(_place)!;

    public static OutputFile? Optional(string? path) => path is null ? null : new OutputFile(path);

    /// <summary>A file in a folder that is made if need be.</summary>
    public static OutputFile InOwnFolder(string path)
    {
        Guard(path, () => Directory.CreateDirectory(Path.GetDirectoryName(path)!));
        return new OutputFile(path);
    }

    /// <summary>Refuses to write over an input, or two results to one file. Null entries are skipped.</summary>
    public static void RequireDistinct(string?[] outputs, string?[] inputs)
    {
        HashSet<string> taken = inputs
            .Where(path => path is not (null or "" or "-"))
            .Select(path => Resolve(path!))
            .ToHashSet(FileKinds.PathComparer);

        // To write a folder is to replace the parts in it.
        string[] parts = [.. taken.Where(path => Path.GetFileName(path).StartsWith("part-", StringComparison.Ordinal))];
        taken.UnionWith(parts.Select(part => Path.GetDirectoryName(part)!));
        foreach (string? path in outputs)
        {
            if (path is null or "" or "-" || (FileKinds.IsSpecial(path) && !Directory.Exists(path)))
                continue;
            if (!taken.Add(Resolve(path)))
            {
                throw new InputException(
                    $"cannot write {path}: this command also reads or writes that file under another option"
                );
            }
        }
    }

    /// <summary>Runs work on an output, and turns what the file system refuses into a message that names it.</summary>
    public static void Guard(string name, Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            throw new InputException($"cannot write {name}: {FileNames.Reason(fault, "")}");
        }
        catch (ArgumentOutOfRangeException fault) when (fault.Message.Contains("too large for the file system"))
        {
            // This is how .NET reports a write past the limit of ulimit -f.
            throw new InputException($"cannot write {name}: the file would be larger than is allowed");
        }
    }

    /// <summary>Compresses into a stream, which stays open.</summary>
    public static Stream Gzip(Stream stream) => new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true);

    /// <summary>Writes the file front to back, through gzip if its name says so.</summary>
    public void Write(Action<Stream> write) =>
        Attempt(file =>
        {
            using Stream? packed = Compressed ? Gzip(file) : null;
            write(packed ?? file);
        });

    public void Write(string text) => Write(stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes a file that is filled in any order and read back.</summary>
    public void WriteSeekable(Action<FileStream> write)
    {
        RequireSeekable();
        Attempt(file => write((FileStream)file));
    }

    public void RequireSeekable()
    {
        if (_direct || Compressed)
            throw new InputException($"cannot write {Name}: this format needs a plain, uncompressed file");
    }

    /// <summary>Opens the file under its hidden name. Compressing is left to the caller.</summary>
    public PartialFile Begin()
    {
        string? path = _direct ? null : Unfinished.PathIn(Folder, Path.GetFileName(_place));
        Stream? stream = null;
        Guard(Name, () => stream = path is null ? OpenDirectly() : Unfinished.CreateFile(path));
        return new PartialFile(Name, stream!, path, _place);
    }

    private static string Resolve(string path)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        return new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);
    }

    private Stream OpenDirectly() =>
        Name == "/dev/stdout"
            ? new StandardOutput()
            : new FileStream(_place, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);

    private void Attempt(Action<Stream> write)
    {
        using PartialFile file = Begin();
        file.Guard(() => write(file.Stream));
        file.Commit();
    }
}

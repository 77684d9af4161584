using System.Collections.Concurrent;
using System.IO.Compression;
using System.Text;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// A file that appears whole or not at all: it is written under another name beside its place, and
/// renamed at the end. Pipes and devices, which cannot be renamed over, are written directly.
/// </summary>
internal sealed class OutputFile
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = [];

    private static readonly Lock Creating = new();
    private static bool _ending;

    private readonly string _place;
    private readonly bool _direct;

    /// <summary>Checks that the path can be written, so that a fault shows before the work and not after it.</summary>
    public OutputFile(string path)
    {
        Name = path = path == "-" ? "/dev/stdout" : path;
        if (path.Length == 0 || Directory.Exists(path))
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
        if (!_direct)
            Attempt(_ => { }, keep: false);
    }

    public string Name { get; }

    public bool Compressed => Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    public static OutputFile? Optional(string? path) => path is null ? null : new OutputFile(path);

    /// <summary>
    /// A file in a folder that is made if need be, and cleared of what a killed run left half-written.
    /// </summary>
    public static OutputFile InOwnFolder(string path)
    {
        try
        {
            foreach (
                FileInfo left in Directory
                    .CreateDirectory(Path.GetDirectoryName(path)!)
                    .GetFiles($".{Path.GetFileName(path)}.*.part")
            )
            {
                left.Delete();
            }
            return new OutputFile(path);
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            throw new InputException($"cannot write {path}: {FileNames.Reason(fault, path)}");
        }
    }

    /// <summary>Refuses to write over an input, or two results to one file. Null entries are skipped.</summary>
    public static void RequireDistinct(string?[] outputs, string?[] inputs)
    {
        HashSet<string> taken =
        [
            .. inputs.Where(path => path is not (null or "" or "-")).Select(path => Resolve(path!)),
        ];
        foreach (string? path in outputs)
        {
            if (path is not (null or "" or "-") && !FileKinds.IsSpecial(path) && !taken.Add(Resolve(path)))
            {
                throw new InputException(
                    $"cannot write {path}: this command also reads or writes that file under another option"
                );
            }
        }
    }

    /// <summary>Removes half-written files when the process is about to end, and lets no more be started.</summary>
    public static void DeleteUnfinished()
    {
        lock (Creating)
            _ending = true;
        foreach (string path in Unfinished.Keys)
            File.Delete(path);
    }

    /// <summary>Writes the file front to back, through gzip if its name says so.</summary>
    /// <param name="durable">
    /// Whether it must be on the disk before it takes its name, so as to outlast a power cut.
    /// </param>
    public void Write(Action<Stream> write, bool durable = false) =>
        Attempt(
            file =>
            {
                using (
                    Stream? packed = Compressed ? new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true) : null
                )
                {
                    write(packed ?? file);
                }
                (file as FileStream)?.Flush(durable);
            },
            keep: true
        );

    public void Write(string text) => Write(stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes a file that is filled in any order and read back.</summary>
    public void WriteSeekable(Action<FileStream> write)
    {
        if (_direct || Compressed)
            throw new InputException($"cannot write {Name}: this format needs a plain, uncompressed file");
        Attempt(file => write((FileStream)file), keep: true);
    }

    private static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);

    private Stream Open(string path)
    {
        if (Name == "/dev/stdout")
            return new StandardOutput();
        if (_direct)
            return new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        lock (Creating)
        {
            if (_ending)
                throw new IOException("the process was told to stop");
            Unfinished[path] = true;
            return new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
        }
    }

    private void Attempt(Action<Stream> write, bool keep)
    {
        string partial = _direct
            ? _place
            : Path.Join(
                Path.GetDirectoryName(_place),
                $".{string.Concat(Path.GetFileName(_place).Take(40))}.{Path.GetRandomFileName()}.part"
            );
        try
        {
            using (Stream file = Open(partial))
                write(file);
            if (keep && !_direct)
                File.Move(partial, _place, overwrite: true);
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            throw new InputException($"cannot write {Name}: {FileNames.Reason(fault, Name)}");
        }
        catch (ArgumentOutOfRangeException fault) when (fault.Message.Contains("too large for the file system"))
        {
            // This is how .NET reports a write past the limit of ulimit -f.
            throw new InputException($"cannot write {Name}: the file would be larger than is allowed");
        }
        finally
        {
            if (Unfinished.ContainsKey(partial) && File.Exists(partial))
                File.Delete(partial);
            Unfinished.TryRemove(partial, out _);
        }
    }
}

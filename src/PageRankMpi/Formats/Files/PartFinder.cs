using System.IO.Enumeration;
using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Files;

/// <summary>One file of an input that has several, as rank 0 sees it.</summary>
internal sealed record Part(string Path, long Bytes);

/// <summary>Finds the files that folders, patterns and lists of paths stand for.</summary>
internal static class PartFinder
{
    /// <summary>Whether a path stands for other files than itself.</summary>
    public static bool IsCollective(string path) => Directory.Exists(path) || IsPattern(path);

    /// <summary>The parts in the order of their names, or none for a single file. Every rank calls it.</summary>
    public static Part[] Find(ICommunicator world, IReadOnlyList<string> paths)
    {
        Part[] found = [];
        world.OnRoot(() => found = paths is [string only] && !IsCollective(only) ? [] : Find(paths));
        long[] sizes = world.Concatenate<long>(Array.ConvertAll(found, part => part.Bytes));
        if (sizes.Length == 0)
            return [];
        string[] names = world.Broadcast(string.Join('\0', found.Select(part => part.Path))).Split('\0');
        return [.. names.Zip(sizes, (name, bytes) => new Part(name, bytes))];
    }

    /// <summary>
    /// The files that a path stands for, or the path itself, for a check that no output replaces one.
    /// </summary>
    public static IEnumerable<string> Behind(string? path)
    {
        if (path is null)
            return [];
        return IsCollective(path) ? Find([path]).Select(part => part.Path).Append(path) : [path];
    }

    private static Part[] Find(IReadOnlyList<string> paths)
    {
        List<Part> parts = [];
        HashSet<string> seen = [];
        foreach (string path in paths)
        {
            try
            {
                int before = parts.Count;
                parts.AddRange(Matches(path).SelectMany(FilesOf).Select(Measured));
                if (parts.Count == before)
                    throw new InputException($"cannot read {path}: found no files in it, expected at least one part");
            }
            catch (Exception fault) when (FileNames.IsFileFault(fault) || fault is ArgumentException)
            {
                throw new InputException($"cannot read {path}: {FileNames.Reason(fault, "")}");
            }
        }
        if (parts.Find(part => !seen.Add(Path.GetFullPath(part.Path))) is { } repeated)
            throw new InputException($"{repeated.Path}: found the part twice, expected each part once");
        return [.. parts];
    }

    private static Part Measured(string path)
    {
        if (FileKinds.IsSpecial(path) || path == "-")
            throw new InputException($"{path}: found a pipe or a device among several parts, expected files");
        var file = new FileInfo(path);
        if (file.LinkTarget is not null)
            file = new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        if (!file.Exists)
            throw new InputException($"cannot read {path}: there is no such file");
        bool hasFrame = FileNames.Uncompressed(path) != path || FileNames.Extension(path) is ".parquet" or ".arrow";
        if (hasFrame && file.Length < sizeof(long))
            throw new InputException($"{path}: the file is cut short or damaged (it has {file.Length} bytes)");
        return new Part(path, file.Length);
    }

    private static bool IsPattern(string path) => path.AsSpan().ContainsAny('*', '?') && !Path.Exists(path);

    /// <summary>What a pattern matches. Any step of the path may hold * and ?.</summary>
    private static IEnumerable<string> Matches(string path)
    {
        if (!IsPattern(path))
            return [path];
        path = Path.TrimEndingDirectorySeparator(path);
        string last = Path.GetFileName(path);
        return Matches(Path.GetDirectoryName(path) ?? "")
            .Where(folder => folder.Length == 0 || Directory.Exists(folder))
            .SelectMany(Entries)
            .Where(entry => FileSystemName.MatchesSimpleExpression(last, Path.GetFileName(entry), ignoreCase: false));
    }

    /// <summary>Folders such as year=2020 divide one table. Any other folder could hold another table.</summary>
    private static IEnumerable<string> FilesOf(string path)
    {
        if (!Directory.Exists(path))
            return [path];
        string[] entries = [.. Entries(path).Where(FileNames.MayHoldGraph)];
        if (
            Array.Find(entries, entry => Directory.Exists(entry) && !Path.GetFileName(entry).Contains('=')) is { } inner
        )
        {
            throw new InputException(
                $"{path}: found the folder {inner} in it, expected only the parts of one table; name that folder itself"
            );
        }
        return entries.SelectMany(FilesOf);
    }

    /// <summary>Spark and Hadoop start the names of their marks and checksums with _ or a dot.</summary>
    private static IEnumerable<string> Entries(string folder) =>
        Directory
            .EnumerateFileSystemEntries(folder.Length == 0 ? "." : folder)
            .Select(entry => Path.GetFileName(entry))
            .Where(name => name is not ['_' or '.', ..])
            .Order(StringComparer.Ordinal)
            .Select(name => Path.Join(folder, name));
}

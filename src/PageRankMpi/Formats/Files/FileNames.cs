namespace PageRankMpi.Formats.Files;

internal static class FileNames
{
    /// <summary>The extension in lower case, looking through that of a compressor.</summary>
    public static string Extension(string path) => Path.GetExtension(Uncompressed(path)).ToLowerInvariant();

    public static string Uncompressed(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".gz" or ".bz2" or ".xz" or ".zst" or ".zip" or ".deflate"
            ? Path.ChangeExtension(path, null)
            : path;

    /// <summary>
    /// Whether a member of an archive is data: no folder, read-me, KONECT's metadata or macOS's litter.
    /// </summary>
    public static bool MayHoldGraph(string member) =>
        Path.GetFileName(member) is [not '.', ..] name
        && !member.StartsWith("__MACOSX", StringComparison.Ordinal)
        && Path.GetFileNameWithoutExtension(name).ToUpperInvariant() is not ("README" or "LICENSE" or "LICENCE")
        && !(name.Split('.') is ["meta" or "ent" or "README", string set, ..] && member.Contains($"{set}/"));

    public static InputException Damaged(string name, Exception fault) =>
        new($"{name}: the file is cut short or damaged ({Printable.Of(fault.Message.TrimEnd('.'))})");

    public static bool IsFileFault(Exception fault) => fault is IOException or UnauthorizedAccessException;

    /// <summary>Why a file could not be used, without the path that .NET's messages repeat.</summary>
    public static string Reason(Exception fault, string path) =>
        fault switch
        {
            _ when Directory.Exists(path) => "it is a directory",
            FileNotFoundException => "there is no such file",
            DirectoryNotFoundException => "there is no such directory",
            UnauthorizedAccessException => "permission denied",
            _ => fault.Message.Split(" : '")[0].TrimEnd('.'),
        };
}

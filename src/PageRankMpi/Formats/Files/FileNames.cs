namespace PageRankMpi.Formats.Files;

internal static class FileNames
{
    /// <summary>The extension in lower case, looking through that of a compressor.</summary>
    public static string Extension(string path) => Path.GetExtension(Uncompressed(path)).ToLowerInvariant();

    public static string Uncompressed(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".gz" or ".bz2" or ".xz" or ".zst" or ".zip"
            ? Path.ChangeExtension(path, null)
            : path;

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

using System.Runtime.InteropServices;

namespace PageRankMpi.Runtime;

/// <summary>Tells pipes and devices from files, which .NET does not.</summary>
internal static partial class FileKinds
{
    private const int CurrentDirectory = -100;
    private const int WantType = 1;
    private const int ModeIndex = 14;
    private const int TypeBits = 0xF000;
    private const int RegularFile = 0x8000;

    /// <summary>Whether two full paths are one file's, as far as their spelling tells.</summary>
    public static StringComparer PathComparer =>
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    public static bool IsSpecial(string path)
    {
        if (path is "/dev/stdout" or "/dev/stderr" || path.StartsWith("/dev/fd/", StringComparison.Ordinal))
            return true;

        // The full path of NUL, of CON and of a named pipe is in the namespace of devices.
        if (OperatingSystem.IsWindows())
            return path.Length > 0 && Path.GetFullPath(path).StartsWith(@"\\.\", StringComparison.Ordinal);
        Span<ushort> status = stackalloc ushort[128];
        return OperatingSystem.IsLinux()
            ? Statx(CurrentDirectory, path, 0, WantType, status) == 0 && (status[ModeIndex] & TypeBits) != RegularFile
            : path.StartsWith("/dev/", StringComparison.Ordinal);
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int directory, string path, int flags, int mask, Span<ushort> status);
}

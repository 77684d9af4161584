using System.Runtime.InteropServices;

namespace PageRankMpi.Runtime;

/// <summary>
/// What tells a file from a copy of it, also between the hosts of a shared file system. The time of the last change to
/// the inode is set by the kernel, so no way of copying keeps it. The device is left out: each host numbers its own.
/// </summary>
internal readonly partial record struct FileIdentity(
    long Length,
    long Inode,
    long ChangedSeconds,
    int ChangedNanoseconds
)
{
    private const int CurrentDirectory = -100;
    private const int WantBasics = 0x7FF;

    // Places in struct statx, in words of eight bytes.
    private const int InodeAt = 4;
    private const int LengthAt = 5;
    private const int ChangedAt = 12;

    /// <summary>The file at a path. Its length is -1 if there is none.</summary>
    public static FileIdentity Of(string path)
    {
        if (!File.Exists(path))
            return new FileIdentity(-1, 0, 0, 0);
        Span<long> status = stackalloc long[32];
        if (OperatingSystem.IsLinux() && Statx(CurrentDirectory, path, 0, WantBasics, status) == 0)
            return new FileIdentity(status[LengthAt], status[InodeAt], status[ChangedAt], (int)status[ChangedAt + 1]);

        // With nothing better to go by, each host is taken to have a copy of its own.
        long host = Environment.MachineName.Aggregate(0L, (hash, letter) => 131 * hash + letter);
        return new FileIdentity(new FileInfo(path).Length, host, 0, 0);
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int directory, string path, int flags, int mask, Span<long> status);
}

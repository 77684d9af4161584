using System.Runtime.InteropServices;

namespace PageRankMpi.Mpi;

/// <summary>The calls to the C library that loading and quieting MPI need.</summary>
internal static partial class Posix
{
    private const int LazyAndGlobal = 0x101, WriteOnly = 1, StandardError = 2;

    /// <summary>Loads a library so that its own plug-ins can see its symbols, or returns 0.</summary>
    public static nint LoadGlobally(string name) => DlOpen(name, LazyAndGlobal);

    /// <summary>Sets a variable where native code sees it, unless the user has set it.</summary>
    public static void SetDefault(string name, string value) => _ = SetEnv(name, value, 0);

    public static void SilenceStandardError() => _ = Dup2(Open("/dev/null", WriteOnly), StandardError);

    [LibraryImport("libdl.so.2", EntryPoint = "dlopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint DlOpen(string name, int flags);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnv(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int Dup2(int from, int to);
}

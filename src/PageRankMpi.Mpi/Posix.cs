using System.Runtime.InteropServices;

namespace PageRankMpi.Mpi;

/// <summary>The calls to the C library that loading and quieting MPI need.</summary>
internal static partial class Posix
{
    private const int LazyAndGlobal = 0x101;
    private const int OnlyIfLoaded = 0x5;
    private const int WriteOnly = 1;
    private const int StandardError = 2;

    /// <summary>Loads a library so that its own plug-ins can see its symbols, or returns 0.</summary>
    public static nint LoadGlobally(string name) => DlOpen(name, LazyAndGlobal);

    /// <summary>A library that is in the process already, or 0.</summary>
    public static nint Loaded(string name) => DlOpen(name, OnlyIfLoaded);

    /// <summary>Sets a variable where native code sees it, unless the user has set it.</summary>
    public static void SetDefault(string name, string value) => _ = SetEnv(name, value, 0);

    /// <summary>Makes a call with standard error going nowhere.</summary>
    public static void Silently(Action call)
    {
        int kept = Dup(StandardError);
        int nowhere = Open("/dev/null", WriteOnly);
        _ = Dup2(nowhere, StandardError);
        try
        {
            call();
        }
        finally
        {
            _ = (Dup2(kept, StandardError), Close(kept), Close(nowhere));
        }
    }

    [LibraryImport("libdl.so.2", EntryPoint = "dlopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint DlOpen(string name, int flags);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnv(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);

    [LibraryImport("libc", EntryPoint = "dup")]
    private static partial int Dup(int from);

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int Dup2(int from, int to);
}

using System.Runtime.InteropServices;

namespace PageRankMpi.Mpi;

/// <summary>The calls to the C library that loading MPI, quieting it and waiting for it need.</summary>
internal static partial class Posix
{
    private const int Lazy = 0x1;
    private const int LazyAndGlobal = 0x101;
    private const int OnlyIfLoaded = 0x5;
    private const int WriteOnly = 1;
    private const int StandardError = 2;

    /// <summary>
    /// Loads a library for a look at it, or returns 0. Its symbols stay its own, or they would stand in for those of
    /// the library that is taken in the end.
    /// </summary>
    public static nint LoadPrivately(string name, out string reason)
    {
        // The first call binds dlerror, which would otherwise clear the very message that it is to fetch.
        _ = DlError();
        nint library = DlOpen(name, Lazy);
        reason = library == 0 ? Marshal.PtrToStringUTF8(DlError()) ?? "" : "";
        return library;
    }

    /// <summary>Lets a library's own plug-ins see its symbols.</summary>
    public static void MakeGlobal(string name) => _ = DlOpen(name, LazyAndGlobal);

    /// <summary>A library that is in the process already, or 0.</summary>
    public static nint Loaded(string name) => OperatingSystem.IsLinux() ? DlOpen(name, OnlyIfLoaded) : 0;

    /// <summary>Sets a variable where native code sees it, unless the user has set it.</summary>
    public static void SetDefault(string name, string value) => _ = SetEnv(name, value, 0);

    public static void Unset(string name) => _ = UnsetEnv(name);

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

    [LibraryImport("libdl.so.2", EntryPoint = "dlerror")]
    private static partial nint DlError();

    /// <summary>Sleeps for less than the millisecond that Thread.Sleep takes at least.</summary>
    [LibraryImport("libc", EntryPoint = "usleep")]
    public static partial int SleepMicroseconds(int microseconds);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnv(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "unsetenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int UnsetEnv(string name);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);

    [LibraryImport("libc", EntryPoint = "dup")]
    private static partial int Dup(int from);

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int Dup2(int from, int to);
}

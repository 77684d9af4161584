using System.Runtime.InteropServices;

namespace PageRankMpi.Runtime;

/// <summary>Writes to a descriptor with no terminal set-up and no position of its own.</summary>
internal static partial class StandardStreams
{
    private const int Interrupted = 4;
    private const int WouldBlock = 11;
    private const int BrokenPipe = 32;

    /// <summary>A reader that has gone, as after <c>| head</c>, is no fault.</summary>
    public static void Write(int descriptor, ReadOnlySpan<byte> bytes)
    {
        if (WindowsConsole.TryWrite(descriptor, bytes))
            return;
        if (!OperatingSystem.IsLinux())
        {
            using Stream stream = descriptor == 1 ? Console.OpenStandardOutput() : Console.OpenStandardError();
            stream.Write(bytes);
            return;
        }

        while (!bytes.IsEmpty)
        {
            nint written = WriteSome(descriptor, bytes, bytes.Length);
            int error = written < 0 ? Marshal.GetLastPInvokeError() : 0;
            if (error == 0)
                bytes = bytes[(int)written..];
            else if (error is Interrupted or WouldBlock)
                Thread.Sleep(1);
            else if (error == BrokenPipe || descriptor != 1)
                return;
            else
                throw new IOException($"cannot write to standard output: {Marshal.GetPInvokeErrorMessage(error)}");
        }
    }

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint WriteSome(int descriptor, ReadOnlySpan<byte> bytes, nint count);
}

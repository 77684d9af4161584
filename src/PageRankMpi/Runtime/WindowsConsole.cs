using System.Runtime.InteropServices;
using System.Text;

namespace PageRankMpi.Runtime;

/// <summary>
/// A Windows console shows bytes in an old code page, so it is given UTF-16. Changing its code page instead would
/// outlast this process.
/// </summary>
internal static partial class WindowsConsole
{
    private const int OutputHandle = -11;
    private const int ErrorHandle = -12;

    /// <summary>One for each stream, as a write may end within a character.</summary>
    private static readonly Decoder[] Decoders = [Encoding.UTF8.GetDecoder(), Encoding.UTF8.GetDecoder()];

    /// <summary>Writes UTF-8 text, unless the descriptor is no console.</summary>
    public static bool TryWrite(int descriptor, ReadOnlySpan<byte> bytes)
    {
        if (!OperatingSystem.IsWindows())
            return false;
        nint console = GetStdHandle(descriptor == 1 ? OutputHandle : ErrorHandle);
        if (GetConsoleMode(console, out _) == 0)
            return false;

        Span<char> text = stackalloc char[4096];
        Decoder decoder = Decoders[descriptor - 1];
        lock (decoder)
        {
            while (!bytes.IsEmpty)
            {
                decoder.Convert(bytes, text, flush: false, out int used, out int length, out _);
                _ = WriteConsoleW(console, MemoryMarshal.AsBytes(text), length, out _, 0);
                bytes = bytes[used..];
            }
        }

        return true;
    }

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);

    [LibraryImport("kernel32")]
    private static partial int GetConsoleMode(nint console, out int mode);

    [LibraryImport("kernel32")]
    private static partial int WriteConsoleW(
        nint console,
        ReadOnlySpan<byte> text,
        int length,
        out int written,
        nint _
    );
}

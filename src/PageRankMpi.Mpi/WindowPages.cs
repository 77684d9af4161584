using System.Globalization;
using System.Runtime.InteropServices;
using PageRankMpi.Runtime;

namespace PageRankMpi.Mpi;

/// <summary>
/// The pages of a shared window, as one process sees them. A product's scattered reads need huge pages, and Linux maps
/// a file by those only where address and offset agree modulo their size. MPI does not see to that, so a large window
/// is mapped a second time, at such an address.
/// </summary>
internal sealed partial class WindowPages : IDisposable
{
    private const long HugePage = 2 << 20;
    private const int PrivateAnonymous = 0x22;
    private const int MoveToFixedAddress = 3;
    private const int Remove = 9;
    private const int WantHugePages = 14;
    private const int PopulateForWriting = 23;
    private const int CollapseIntoHugePages = 25;
    private const int UnknownAdvice = 22;

    private readonly long _length;
    private readonly nint _reserved = -1;

    /// <param name="start">On a page boundary.</param>
    public WindowPages(nint start, long length)
    {
        Start = start;
        _length = length;
        if (length < 2 * HugePage || OffsetInFile(start) is not long offset)
        {
            return;
        }

        _reserved = Map(0, length + HugePage, 0, PrivateAnonymous, -1, 0);
        nint aligned = _reserved + (nint)((offset - _reserved) & (HugePage - 1));

        if (_reserved != -1 && MapAgain(start, length, aligned))
        {
            Start = aligned;
            _ = Advise(Start, length, WantHugePages);
        }
    }

    public nint Start { get; }

    /// <summary>
    /// Takes the pages now and clears them, for all who share them. A full file system then gives false here, where a
    /// first write would give SIGBUS. Linux before 5.14 cannot tell.
    /// </summary>
    public unsafe bool Claim()
    {
        if (Advise(Start, _length, PopulateForWriting) != 0 && Marshal.GetLastPInvokeError() != UnknownAdvice)
        {
            return false;
        }

        NativeMemory.Clear((void*)Start, (nuint)_length);

        // From Linux 6.1 this works even where shared memory gets no huge pages by itself, which is the default.
        _ = Advise(Start, _length, CollapseIntoHugePages);
        return true;
    }

    /// <summary>Gives the pages back to the system, for all who share them.</summary>
    public void Release() => _ = Advise(Start, _length, Remove);

    public void Dispose()
    {
        if (_reserved != -1)
        {
            _ = Unmap(_reserved, _length + HugePage);
        }
    }

    /// <summary>
    /// Remapping none of a shared mapping's bytes leaves it in place, and makes another of the same pages. This is the
    /// bare system call, because UCX replaces the C library's mremap by one that loses the new address.
    /// </summary>
    private static bool MapAgain(nint start, long length, nint address)
    {
        long mremap = RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => 25,
            Architecture.Arm64 => 216,
            _ => -1,
        };
        return SystemCall(mremap, start, 0, length, MoveToFixedAddress, address) == address;
    }

    /// <summary>Null unless the address lies in a shared mapping.</summary>
    private static long? OffsetInFile(long address)
    {
        foreach (string line in HostFiles.Lines("/proc/self/maps"))
        {
            // 7f7f3ff3e000-7f7f42ef1000 rw-s 00000000 ...
            if (line.Split(' ', '-') is [string from, string to, "rw", "s", string offset, ..])
            {
                if (Hexadecimal(from) <= address && address < Hexadecimal(to))
                {
                    return Hexadecimal(offset) + address - Hexadecimal(from);
                }
            }
        }

        return null;

        static long Hexadecimal(string digits) =>
            long.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, long length, int protection, int flags, int file, long offset);

    [LibraryImport("libc", EntryPoint = "syscall")]
    private static partial long SystemCall(long number, long first, long second, long third, long fourth, long fifth);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, long length);

    [LibraryImport("libc", EntryPoint = "madvise", SetLastError = true)]
    private static partial int Advise(nint address, long length, int advice);
}

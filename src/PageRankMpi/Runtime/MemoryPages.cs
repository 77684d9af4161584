using System.Runtime.InteropServices;

namespace PageRankMpi.Runtime;

/// <summary>
/// Zeroed, 64-byte aligned memory. On Linux large blocks are mapped directly and ask for huge pages,
/// since the multiply's scattered reads otherwise miss the TLB as often as they miss the cache.
/// </summary>
internal static unsafe partial class MemoryPages
{
    private const long HugePage = 2 << 20;
    private const long MappedFrom = 256 << 10;
    private const int ReadWrite = 3;
    private const int PrivateAnonymous = 0x22;
    private const int MayMove = 1;
    private const int DontNeed = 4;
    private const int WantHugePages = 14;

    public static void* Allocate(long bytes)
    {
        if (!IsMapped(bytes))
        {
            void* small = NativeMemory.AlignedAlloc((nuint)bytes, 64);
            NativeMemory.Clear(small, (nuint)bytes);
            return small;
        }

        // Map one huge page too many, then trim both ends to a huge-page boundary.
        long length = RoundUp(bytes);
        nint mapped = Checked(Map(0, (nuint)(length + HugePage), ReadWrite, PrivateAnonymous, -1, 0), bytes);
        nint start = (nint)RoundUp(mapped);
        if (start > mapped)
            _ = Unmap(mapped, (nuint)(start - mapped));
        _ = Unmap(start + (nint)length, (nuint)(mapped + HugePage - start));
        _ = Advise(start, (nuint)length, WantHugePages);
        return (void*)start;
    }

    /// <summary>Grows a block. Large ones move by remapping, so that they are never in memory twice.</summary>
    public static void* Grow(void* block, long bytes, long newBytes)
    {
        if (IsMapped(bytes))
        {
            return (void*)Checked(
                Remap((nint)block, (nuint)RoundUp(bytes), (nuint)RoundUp(newBytes), MayMove),
                newBytes
            );
        }
        void* grown = Allocate(newBytes);
        NativeMemory.Copy(block, grown, (nuint)bytes);
        Free(block, bytes);
        return grown;
    }

    /// <summary>Gives the first <paramref name="prefix"/> bytes back to the system. Their contents are lost.</summary>
    public static void Discard(void* block, long bytes, long prefix)
    {
        if (IsMapped(bytes))
            _ = Advise((nint)block, (nuint)(prefix & -HugePage), DontNeed);
    }

    public static void Free(void* block, long bytes)
    {
        if (IsMapped(bytes))
            _ = Unmap((nint)block, (nuint)RoundUp(bytes));
        else
            NativeMemory.AlignedFree(block);
    }

    private static bool IsMapped(long bytes) => bytes >= MappedFrom && OperatingSystem.IsLinux();

    private static long RoundUp(long value) => (value + HugePage - 1) & -HugePage;

    private static nint Checked(nint address, long bytes) =>
        address != -1
            ? address
            : throw new InsufficientMemoryException($"out of memory: could not get another {bytes / 1e6:N0} MB");

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "mremap")]
    private static partial nint Remap(nint address, nuint length, nuint newLength, int flags);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}

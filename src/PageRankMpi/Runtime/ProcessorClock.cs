using System.Diagnostics;
using System.Runtime.InteropServices;

namespace PageRankMpi.Runtime;

/// <summary>A clock that runs only while the calling thread has a core. Outside Linux it is the wall clock.</summary>
internal static partial class ProcessorClock
{
    private const int ThreadClock = 3;

    public static double Seconds =>
        OperatingSystem.IsLinux() && GetTime(ThreadClock, out Time time) == 0
            ? time.Seconds + 1e-9 * time.Nanoseconds
            : (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int GetTime(int clock, out Time time);

    private readonly record struct Time(long Seconds, long Nanoseconds);
}

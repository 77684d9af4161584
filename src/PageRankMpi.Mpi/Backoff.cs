using System.Diagnostics;

namespace PageRankMpi.Mpi;

/// <summary>
/// What a rank does between two looks at something that it waits for. It spins at first, which catches a peer that is
/// running. Then it yields, which is free on an idle core and right when the core is wanted by another of the job's
/// ranks. But beside another program's busy process a yield gives away a whole time slice, at every step of every
/// collective. So once a yield has been slow the rank naps for a while instead: the scheduler owes a sleeper time, and
/// soon lets it run again.
/// </summary>
internal sealed class Backoff
{
    private const int PollsAtOnce = 16;
    private const int ShortestNap = 20;
    private const int LongestNap = 1000;

    private static readonly TimeSpan Spin = TimeSpan.FromMicroseconds(50);
    private static readonly TimeSpan SpinOnBusyHost = TimeSpan.FromMicroseconds(300);
    private static readonly TimeSpan SlowYield = TimeSpan.FromMicroseconds(700);
    private static readonly TimeSpan BusySpell = TimeSpan.FromMilliseconds(250);

    /// <summary>Such a wait is for a rank that reads or writes a file, and is not worth a core.</summary>
    private static readonly TimeSpan LongWait = TimeSpan.FromMilliseconds(50);

    private long _lastSlowYield;
    private int _polls;

    /// <summary>Whether the job has more ranks than cores, so that slow yields are its own ranks at work.</summary>
    public bool Oversubscribed { get; set; } = true;

    /// <param name="began">The timestamp at which the wait began.</param>
    public void Pause(long began)
    {
        // A library attends to some of its work only on every eighth poll, and moves a long message a piece a poll.
        if (++_polls % (Oversubscribed ? PollsAtOnce / 4 : PollsAtOnce) != 0)
        {
            return;
        }

        long now = Stopwatch.GetTimestamp();
        TimeSpan waited = Stopwatch.GetElapsedTime(began, now);
        bool busyHost = !Oversubscribed && Stopwatch.GetElapsedTime(_lastSlowYield, now) < BusySpell;
        if (busyHost || waited > LongWait)
        {
            // Many polls to a nap keep a long message moving.
            if (waited > SpinOnBusyHost && _polls % (16 * PollsAtOnce) == 0)
            {
                _ = Posix.SleepMicroseconds((int)Math.Clamp(waited.TotalMicroseconds / 16, ShortestNap, LongestNap));
            }
            else if (Oversubscribed)
            {
                Thread.Yield();
            }
        }
        else if (Oversubscribed || waited > Spin)
        {
            Thread.Yield();
            if (Stopwatch.GetElapsedTime(now) > SlowYield)
            {
                _lastSlowYield = Stopwatch.GetTimestamp();
            }
        }
    }
}

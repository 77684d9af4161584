using System.Diagnostics;

namespace PageRankMpi.Web;

/// <summary>When one host may next be asked.</summary>
internal sealed class Pace(TimeSpan delay)
{
    /// <summary>A crawl sits out a pause of this length. After a longer one, the host is left to a later run.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _gate = new();
    private TimeSpan? _lastTurn;
    private TimeSpan _pausedUntil;

    /// <summary>The least time between the starts of two requests.</summary>
    public TimeSpan Delay { get; set; } = delay;

    /// <summary>What is left of the pause that the host has asked for.</summary>
    public TimeSpan PauseLeft
    {
        get
        {
            lock (_gate)
                return Later(TimeSpan.Zero, _pausedUntil - _clock.Elapsed);
        }
    }

    public void Pause(TimeSpan length)
    {
        lock (_gate)
            _pausedUntil = Later(_pausedUntil, _clock.Elapsed + length);
    }

    /// <summary>Waits for a turn. Returns false, without one, if the host's pause outlasts the patience.</summary>
    public async Task<bool> TakeTurn(TimeSpan patience)
    {
        while (true)
        {
            TimeSpan wait;
            lock (_gate)
            {
                TimeSpan now = _clock.Elapsed;
                if (_pausedUntil - now > patience)
                    return false;
                wait = Later(_pausedUntil, (_lastTurn + Delay) ?? now) - now;
                if (wait <= TimeSpan.Zero)
                {
                    _lastTurn = now;
                    return true;
                }
            }

            await Task.Delay(wait + TimeSpan.FromMilliseconds(1));
        }
    }

    private static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;
}

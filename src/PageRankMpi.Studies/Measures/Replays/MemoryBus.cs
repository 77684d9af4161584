namespace PageRankMpi.Studies.Measures.Replays;

/// <summary>
/// A host's memory. While its working ranks together ask for more than its bandwidth, all of them slow down by the same
/// factor. So one count of the work done, which then runs slower than the clock, serves them all.
/// </summary>
internal sealed class MemoryBus(Agenda agenda, double bytesPerSecond)
{
    private readonly PriorityQueue<(double Demand, Action Done), double> _working = new();
    private double _demand;
    private double _worked;
    private double _workedAt;
    private long _changes;

    private double Slowdown => Math.Max(1, _demand / bytesPerSecond);

    /// <param name="seconds">How long the work takes at full speed.</param>
    /// <param name="demand">The bytes a second that it then streams.</param>
    public void Work(double seconds, double demand, Action done)
    {
        if (seconds == 0 || demand == 0 || double.IsInfinity(bytesPerSecond))
        {
            agenda.At(agenda.Now + seconds, done);
            return;
        }

        CatchUp();
        _working.Enqueue((demand, done), _worked + seconds);
        _demand += demand;
        PlanNextEnd();
    }

    private void CatchUp()
    {
        _worked += (agenda.Now - _workedAt) / Slowdown;
        _workedAt = agenda.Now;
    }

    /// <summary>An end that was planned before the last change is void.</summary>
    private void PlanNextEnd()
    {
        long change = ++_changes;
        if (!_working.TryPeek(out _, out double end))
            return;
        agenda.At(agenda.Now + (end - _worked) * Slowdown, () =>
        {
            if (change == _changes)
                EndFirst();
        });
    }

    private void EndFirst()
    {
        CatchUp();
        (double demand, Action done) = _working.Dequeue();
        _demand -= demand;
        PlanNextEnd();
        done();
    }
}

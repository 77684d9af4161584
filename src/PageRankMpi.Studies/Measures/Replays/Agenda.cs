namespace PageRankMpi.Studies.Measures.Replays;

/// <summary>A simulation's clock, and what is due to happen. Events of one time keep their order.</summary>
internal sealed class Agenda
{
    private readonly PriorityQueue<Action, (double Time, long Number)> _events = new();
    private long _count;

    public double Now { get; private set; }

    public void At(double time, Action action) => _events.Enqueue(action, (Math.Max(time, Now), _count++));

    public void Run()
    {
        while (_events.TryDequeue(out Action? action, out (double Time, long Number) due))
        {
            Now = due.Time;
            action();
        }
    }
}

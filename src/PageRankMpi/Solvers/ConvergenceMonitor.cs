using PageRankMpi.Distribution;

namespace PageRankMpi.Solvers;

/// <summary>Counts a solve's iterations, passes its progress on, and tells a solver when it must return.</summary>
internal sealed class ConvergenceMonitor(long limit)
{
    private Func<bool>? _pauseIsDue;
    private ICommunicator? _world;

    public long Iterations { get; private set; }

    public long Limit { get; set; } = limit;

    /// <summary>Told each iteration's number and residual.</summary>
    public Action<long, double>? Progress { get; set; }

    public bool AtLimit => Iterations >= Limit;

    /// <summary>Whether the ranks have agreed to come out of the solver, for a checkpoint or a cancellation.</summary>
    public bool Paused { get; set; }

    /// <summary>Whether this rank wants to pause. Any thread may ask.</summary>
    public bool WantsPause => _pauseIsDue?.Invoke() ?? false;

    public bool MustReturn => AtLimit || Paused;

    /// <summary>What the solve has to tell the user, such as a breakdown that it recovered from.</summary>
    public SortedSet<string> Notes { get; } = new(StringComparer.Ordinal);

    /// <summary>Reports an iteration that is some way ahead of those counted.</summary>
    public void Show(long ahead, double residual) => Progress?.Invoke(Iterations + ahead + 1, residual);

    /// <summary>From now on each iteration costs a reduction, in which the ranks agree whether to pause.</summary>
    public void PauseWhen(Func<bool> due, ICommunicator world)
    {
        _pauseIsDue = due;
        _world = world;
    }

    public void Advance(long iterations)
    {
        Iterations = Math.Min(Limit, Iterations + iterations);
        Paused |= _world is not null && _world.Any(WantsPause);
    }

    /// <summary>Runs independent solves, which together count as the iterations of the longest.</summary>
    public void SideBySide<T>(IEnumerable<T> problems, Action<T> solve)
    {
        long start = Iterations;
        long longest = start;
        foreach (T problem in problems)
        {
            Iterations = start;
            solve(problem);
            longest = Math.Max(longest, Iterations);
        }

        Iterations = longest;
    }

    /// <summary>Records an iteration and the solver's estimate of ‖G x − x‖₁. Returns whether to go on.</summary>
    public bool Step(double residual, double target)
    {
        Advance(1);
        Progress?.Invoke(Iterations, residual);
        return residual > target && !MustReturn;
    }
}

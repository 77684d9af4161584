using PageRankMpi.Distribution;

namespace PageRankMpi.Solvers;

/// <summary>Counts a solve's iterations against its limit, tallies its work, and passes its progress on.</summary>
internal sealed class Tally(long limit, Action<long, double>? progress = null)
{
    private readonly List<(Func<double> Links, Func<double> VectorFlops)> _meters = [];
    private Func<bool>? _pauseIsDue;
    private ICommunicator? _world;

    public long Iterations { get; private set; }

    public long Limit { get; set; } = limit;

    public bool AtLimit => Iterations >= Limit;

    /// <summary>Whether the ranks have agreed to come out of the solver for a checkpoint.</summary>
    public bool Paused { get; set; }

    /// <summary>Whether this rank wants to pause. Any thread may ask.</summary>
    public bool WantsPause => _pauseIsDue?.Invoke() ?? false;

    /// <summary>Whether a solver must return.</summary>
    public bool Exhausted => AtLimit || Paused;

    /// <summary>What the solvers have to tell the user, such as a breakdown that they recovered from.</summary>
    public SortedSet<string> Remarks { get; } = new(StringComparer.Ordinal);

    /// <summary>The links that this rank has gone over, in products and sweeps.</summary>
    public double LinksVisited => _meters.Sum(meter => meter.Links());

    public double VectorFlops => _meters.Sum(meter => meter.VectorFlops());

    public void Count(Func<double> links, Func<double> vectorFlops) => _meters.Add((links, vectorFlops));

    /// <summary>Reports an iteration that is some way ahead of those counted.</summary>
    public void Show(long ahead, double residual) => progress?.Invoke(Iterations + ahead + 1, residual);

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

    /// <summary>Records an iteration and the solver's estimate of ‖G x − x‖₁. Returns whether to go on.</summary>
    public bool Step(double residual, double target)
    {
        Advance(1);
        progress?.Invoke(Iterations, residual);
        return residual > target && !Exhausted;
    }
}

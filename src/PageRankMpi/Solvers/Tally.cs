namespace PageRankMpi.Solvers;

/// <summary>Counts a solve's iterations against its limit, tallies its work, and passes its progress on.</summary>
internal sealed class Tally(long limit, Action<long, double>? progress = null)
{
    private readonly List<(Func<double> Links, Func<double> VectorFlops)> _meters = [];

    public long Iterations { get; private set; }

    public long Limit { get; set; } = limit;

    public bool Exhausted => Iterations >= Limit;

    /// <summary>What the solvers have to tell the user, such as a breakdown that they recovered from.</summary>
    public SortedSet<string> Remarks { get; } = new(StringComparer.Ordinal);

    /// <summary>The links that this rank has gone over, in products and sweeps.</summary>
    public double LinksVisited => _meters.Sum(meter => meter.Links());

    public double VectorFlops => _meters.Sum(meter => meter.VectorFlops());

    public void Count(Func<double> links, Func<double> vectorFlops) => _meters.Add((links, vectorFlops));

    /// <summary>Reports an iteration that is some way ahead of those counted.</summary>
    public void Show(long ahead, double residual) => progress?.Invoke(Iterations + ahead + 1, residual);

    public void Advance(long iterations) => Iterations = Math.Min(Limit, Iterations + iterations);

    /// <summary>Records an iteration and the solver's estimate of ‖G x − x‖₁. Returns whether to go on.</summary>
    public bool Step(double residual, double target)
    {
        Iterations++;
        progress?.Invoke(Iterations, residual);
        return residual > target && !Exhausted;
    }
}

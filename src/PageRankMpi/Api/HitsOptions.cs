namespace PageRankMpi;

/// <summary>When HITS stops, and what it runs on.</summary>
public sealed class HitsOptions
{
    /// <summary>The limit on the estimated L1 error of hubs and authorities together.</summary>
    public double Tolerance { get; init; } = 1e-10;

    /// <summary>Where to stop short of the tolerance. By default 100,000.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>The threads of this process. By default all its cores, or under MPI its fair share of them.</summary>
    public int? Threads { get; init; }

    /// <summary>The hubs to start from: a valid weight for each row, not all 0.</summary>
    internal double[]? HubsByRow { get; init; }
}

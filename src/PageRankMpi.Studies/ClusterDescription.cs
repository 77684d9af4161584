namespace PageRankMpi.Studies;

/// <summary>What the user said of the cluster to model. The rest is as the study finds it.</summary>
internal sealed record ClusterDescription
{
    public int? Hosts { get; init; }

    public int? CoresPerHost { get; init; }

    public double? LatencySeconds { get; init; }

    public double? BytesPerSecond { get; init; }

    /// <summary>What the ranks of a host share.</summary>
    public double? MemoryBytesPerSecond { get; init; }

    public bool HasNetwork => LatencySeconds is not null || BytesPerSecond is not null;

    public long Cores => (long?)Hosts * CoresPerHost ?? long.MaxValue;

    /// <summary>Null leaves the ranks on the hosts where the launcher puts them.</summary>
    public int? RanksPerHost(int mostRanks) =>
        this switch
        {
            { CoresPerHost: int cores } => cores,
            { Hosts: int hosts } => (mostRanks - 1) / hosts + 1,
            { HasNetwork: true } => 1,
            _ => null,
        };
}

using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Printing;

internal readonly record struct RankLoad(
    long Rows,
    long Links,
    long LinksVisited,
    double ComputeSeconds,
    double WaitSeconds,
    double ExchangeSeconds,
    Traffic Traffic,
    long PeakMemoryBytes,
    LostTime Lost
)
{
    public long BytesSentPerStep => Traffic.Bytes;
}

/// <summary>All that is reported of a run, gathered from the ranks.</summary>
internal sealed record RunRecord(LoadedGraph Loaded, RankOptions Options, string Partition, RankResult Result)
{
    /// <summary>With several personalizations, each one's name and bound.</summary>
    public IReadOnlyList<ScoreVector> Topics { get; init; } = [];

    /// <summary>What this rank lost to other programs during the solve.</summary>
    public LostTime Lost { get; init; }

    public RankLoad[] Loads { get; private init; } = [];

    public double ReadSeconds { get; private init; }

    public double PartitionSeconds { get; private init; }

    public double SolveSeconds { get; private init; }

    public double SetupSeconds { get; private init; }

    public double WriteSeconds { get; private init; }

    public double TotalSeconds { get; private init; }

    public Machine Machine => Loaded.Graph.Machine;

    /// <summary>Whether the loads tell exchanging from waiting.</summary>
    public bool Profiled => Machine.World is ProfiledCommunicator;

    /// <summary>The heaviest rank's links over the mean.</summary>
    public double LinkImbalance => Imbalance(load => load.Links);

    public double RowImbalance => Imbalance(load => load.Rows);

    /// <summary>Adds each rank's load, and the slowest rank's time for each phase. Every rank calls it.</summary>
    public RunRecord Gathered(double writeSeconds, double totalSeconds)
    {
        double[] seconds =
        [
            Loaded.ReadSeconds,
            Loaded.PartitionSeconds,
            Result.Seconds,
            writeSeconds,
            totalSeconds,
            Result.SetupSeconds,
        ];
        Machine.World.AllReduce(seconds, Reduction.Max);
        var own = new RankLoad(
            Loaded.Graph.Rows,
            Result.Cost.Links,
            (long)Math.Round(Result.LinksVisited),
            Result.Seconds - Result.WaitSeconds,
            Result.WaitSeconds,
            (Machine.World as ProfiledCommunicator)?.ExchangeSeconds ?? 0,
            Result.Cost.Traffic,
            PeakMemory(),
            Lost
        );
        return this with
        {
            Loads = Machine.World.Size == 1 ? [own] : Machine.World.Concatenate<RankLoad>([own]),
            ReadSeconds = seconds[0],
            PartitionSeconds = seconds[1],
            SolveSeconds = seconds[2],
            WriteSeconds = seconds[3],
            TotalSeconds = seconds[4],
            SetupSeconds = seconds[5],
        };
    }

    private static long PeakMemory()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64;
    }

    private double Imbalance(Func<RankLoad, long> amount)
    {
        long total = 0;
        long heaviest = 0;
        foreach (RankLoad load in Loads)
        {
            total += amount(load);
            heaviest = Math.Max(heaviest, amount(load));
        }
        return total == 0 ? 1 : (double)heaviest * Loads.Length / total;
    }
}

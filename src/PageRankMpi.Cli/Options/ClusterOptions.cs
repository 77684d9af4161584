using CommandLine;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Partitioning;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Options;

/// <summary>How a job is divided among the ranks, and how it survives.</summary>
internal sealed class ClusterOptions : OptionGroup
{
    [Option(
        "partition",
        MetaValue = "P",
        Default = "auto",
        HelpText = "How pages are divided among processes: {partition}, or a file from the partition verb."
    )]
    public string Partition { get; set; } = "";

    [Option(
        "layout",
        MetaValue = "L",
        Default = "rows",
        HelpText = "How the matrix is divided: rows, columns or grid."
    )]
    public string Layout { get; set; } = "";

    [Option(
        "checkpoint",
        MetaValue = "DIR",
        HelpText = "Save progress there, at intervals and on SIGTERM, and resume from it."
    )]
    public string? Checkpoint { get; set; }

    [Option(
        "checkpoint-every",
        MetaValue = "S",
        HelpText = "Seconds between saves. Default: about 1, doubling up to 300."
    )]
    public string? CheckpointSeconds { get; set; }

    [Option(
        "memory",
        MetaValue = "MB",
        HelpText = "The most that a process may use. Default: its share of what is free."
    )]
    public string? Memory { get; set; }

    [Option("profile", HelpText = "Time moving data apart from waiting for slower processes.")]
    public bool Profile { get; set; }

    /// <summary>The bytes that a rank may use, or null for its share of the host.</summary>
    private double? MemoryLimit => 1e6 * Integer("--memory", Memory, 1);

    /// <summary>The partition file that is named, if one is. Every rank calls it.</summary>
    public string? SavedPartition(ICommunicator world)
    {
        bool isKind = Choices.Names<PartitionKind>().Contains(Partition);
        return !isKind && world.Broadcast(File.Exists(Partition)) ? Partition : null;
    }

    /// <summary>How to divide the graph for a solve. A saved partition starts from the plain cut.</summary>
    public ReadOptions ApplyTo(ReadOptions reading, RankOptions solve, int ranks, bool isSaved)
    {
        PartitionKind kind = isSaved ? PartitionKind.Cost : Choices.Parse<PartitionKind>("--partition", Partition);
        bool isAuto = kind == PartitionKind.Auto;
        bool sweeps = solve.Method.Format == MatrixFormat.Csr;
        return reading with
        {
            Partition = isAuto ? AutoPartition.Cut(ranks, sweeps) : kind,
            StepsToRepay = isAuto ? PowerSteps(solve) : 0,
            Decomposition = solve.Decomposition,
            RowCost = solve.Method.RowCost,
            Budget = solve.Budget(),
        };
    }

    public RankOptions ApplyTo(RankOptions options, Action<string> warn)
    {
        if (Profile && Checkpoint is not null)
            throw new InputException("found both --profile and --checkpoint, expected at most one of them");
        double? seconds = Number("--checkpoint-every", CheckpointSeconds);
        if (seconds is not null && (Checkpoint is null || !(seconds >= 0)))
        {
            throw new InputException(
                $"--checkpoint-every: found {seconds}, expected 0 or more seconds, together with --checkpoint"
            );
        }
        return options with
        {
            Decomposition = Choices.Parse<Decomposition>("--layout", Layout),
            MemoryLimit = MemoryLimit,
            Checkpoint = Checkpoint is null
                ? null
                : new CheckpointOptions(Checkpoint, seconds, Signals.Stop) { Warn = warn },
        };
    }

    /// <summary>The steps that Power would take at worst, since its error shrinks by α in each.</summary>
    private static double PowerSteps(RankOptions solve) =>
        solve.Iterations is not null || solve.Alpha == 1
            ? solve.IterationLimit
            : Math.Min(solve.IterationLimit, Math.Log(solve.Tolerance) / Math.Log(solve.Alpha));
}

using PageRankMpi.Distribution;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>A method under a partition: one line in the figures of scaling.</summary>
/// <param name="Style">Its colour and marker, the same in every figure.</param>
internal sealed record Curve(string Method, PartitionKind Partition, int Style)
{
    /// <summary>Power and Arnoldi, with equal rows and with equal links.</summary>
    public static Curve[] Compared { get; } =
    [
        new("power", PartitionKind.Rows, 0),
        new("power", PartitionKind.Nnz, 1),
        new("arnoldi", PartitionKind.Rows, 2),
        new("arnoldi", PartitionKind.Nnz, 3),
    ];

    /// <summary>Those, and what <c>rank</c> does with no options.</summary>
    public static Curve[] All { get; } = [.. Compared, new("auto", PartitionKind.Cost, 4)];

    public string Label => $"{Method}, {Partition.Name()}";

    /// <summary>One rank has no partition, so a method's curves share that run.</summary>
    public string Words(Lab lab, int ranks) =>
        ranks == 1 ? Method : $"{Method} --partition {Partition.Name()} --exchange {lab.Options.Exchange.Name()}";

    public Trial Timed(Lab lab, int ranks) => lab.Solve(Words(lab, ranks), ranks);

    /// <summary>The run that splits the time. It is the only one made of more ranks than cores.</summary>
    public Trial Profiled(Lab lab, int ranks) =>
        ranks == 1
            ? Timed(lab, 1)
            : lab.Solve($"{Words(lab, ranks)} --profile", ranks) with
            {
                Repeats = 1,
                NeedsCores = false,
            };

    /// <summary>
    /// The timed runs at the rank counts that had a core for each rank. Nothing else is ever shown as speedup.
    /// </summary>
    public IEnumerable<(int Ranks, Sample Runs)> Valid(Lab lab) =>
        lab
            .Options.Ranks.Select(ranks => (ranks, runs: lab[Timed(lab, ranks)]))
            .Where(point => point.runs.Exists && !point.runs.Oversubscribed);
}

using PageRankMpi.Distribution;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>A method under a partition: one line in the figures of scaling.</summary>
internal sealed record Curve(string Method, PartitionKind Partition)
{
    /// <summary>Power and Arnoldi, with equal rows and with equal links.</summary>
    public static Curve[] Compared { get; } =
    [
        new("power", PartitionKind.Rows),
        new("power", PartitionKind.Nnz),
        new("arnoldi", PartitionKind.Rows),
        new("arnoldi", PartitionKind.Nnz),
    ];

    /// <summary>Null for the study's own.</summary>
    public ExchangeKind? Exchange { get; init; }

    public string Label => Partition == PartitionKind.Auto ? Method : $"{Method}, {Partition.Name()}";

    /// <summary>Its name in a sentence.</summary>
    public string Phrase =>
        Partition == PartitionKind.Auto ? Method : $"{Method} with the {Partition.Name()} partition";

    public bool IsNaive => Partition == PartitionKind.Rows;

    public Style Style => IsNaive ? Style.Of(Method) with { Hollow = true } : Style.Of(Method);

    /// <summary>The methods that the user named, or else the default method and those compared.</summary>
    public static Curve[] Of(Lab lab) =>
        lab.Options.Methods is { } named ? ByDefault(named) : [.. ByDefault(["auto"]), .. Compared];

    /// <summary>Each method with the partition that <c>rank</c> gives it.</summary>
    public static Curve[] ByDefault(IEnumerable<string> methods) =>
        [.. methods.Select(method => new Curve(method, PartitionKind.Auto))];

    /// <summary>One rank has no partition, so a method's curves share that run.</summary>
    public string Words(Lab lab, int ranks) =>
        ranks == 1
            ? Method
            : $"{Method} --partition {Partition.Name()} --exchange {(Exchange ?? lab.Options.Exchange).Name()}";

    public Trial Timed(Lab lab, int ranks) => lab.Solve(Words(lab, ranks), ranks);

    /// <summary>The run that splits the measured time.</summary>
    public Trial Profiled(Lab lab, int ranks) =>
        ranks == 1
            ? Timed(lab, 1)
            : lab.Solve($"{Words(lab, ranks)} --profile", ranks) with
            {
                Repeats = 1,
                IsTimed = false,
            };

    /// <summary>
    /// The timed runs at the rank counts that had a core for each rank. Nothing else is ever shown as measured speedup.
    /// </summary>
    public IEnumerable<(int Ranks, Sample Runs)> Valid(Lab lab) =>
        lab
            .Options.Ranks.Select(ranks => (ranks, runs: lab[Timed(lab, ranks)]))
            .Where(point => point.runs.Exists && !point.runs.Oversubscribed);
}

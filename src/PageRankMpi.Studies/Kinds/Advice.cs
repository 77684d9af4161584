using PageRankMpi.Distribution;
using PageRankMpi.Partitioning;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>
/// The rank count, partition and exchange to use on the modelled cluster. The other partitions and exchanges are
/// recorded only at the best point of the curves, each with the rest left as it is.
/// </summary>
internal sealed class Advice(Lab lab, ClusterModel model, Prediction prediction) : IExperiment
{
    /// <summary>A gain that the model could have got wrong is not worth more ranks or another flag.</summary>
    private const double WorthwhileGain = 1 + Verdict.MostMedianError / 100;

    /// <summary>These take longer than any one solve, or are there to be compared with.</summary>
    private static readonly PartitionKind[] NotTried =
    [
        PartitionKind.Graph,
        PartitionKind.Hypergraph,
        PartitionKind.SiteSp,
        PartitionKind.SitePs,
        PartitionKind.Hash,
    ];

    public IEnumerable<Trial> Trials => [];

    public IEnumerable<Trial> FollowUps =>
        BestOfSeveral is { } best ? Variants(best).Select(curve => model.Recorded(curve, best.Ranks)) : [];

    private IEnumerable<Modelled> OnCurves =>
        Sound(Curve.Of(lab).SelectMany(_ => model.Ranks, (curve, ranks) => model.Play(curve, ranks)));

    private Modelled? BestOfSeveral => Choose(OnCurves.Where(point => point.Ranks > 1));

    public void Describe(Report report)
    {
        if (BestOfSeveral is not { } best)
            return;
        Modelled[] variants = [.. Sound(Variants(best).Select(curve => model.Play(curve, best.Ranks)))];
        Modelled advised = Choose(OnCurves.Concat(variants))!;
        report.Section("Advice");
        report.Text(
            "Runs are judged by their modelled time to read, partition and solve. Of those within "
                + $"{Verdict.MostMedianError}% of the best, the one with the fewest ranks is advised."
        );
        var table = new Table(
            "advice",
            "Method",
            "Partition",
            "Exchange",
            "Ranks",
            "Modelled (s)",
            "Solve (s)",
            "Note"
        );
        foreach (Modelled point in variants.Prepend(best).Prepend(advised).DistinctBy(point => point.Replay))
        {
            table.Add(
                point.Curve.Method,
                point.Ranks == 1 ? null : $"{point.Runs.Node("partition")}",
                point.Ranks == 1 ? null : $"{point.Runs.Node("exchange")}",
                point.Ranks,
                Cost(point),
                point.Seconds,
                point == advised ? "advised" : ""
            );
        }

        report.Add(table);
        if (prediction.IsTrusted)
            report.Finding($"Advice for the modelled cluster: {Words(advised)}.");
    }

    private static double Cost(Modelled point) => point.Replay.Seconds(Phase.Read) + point.Seconds;

    private static IEnumerable<Modelled> Sound(IEnumerable<Modelled?> points) =>
        points.OfType<Modelled>().Where(point => !point.Runs.Faltered);

    /// <summary>Among equals the first is chosen, so the default comes before its variants.</summary>
    private static Modelled? Choose(IEnumerable<Modelled> points)
    {
        Modelled[] all = [.. points];
        return all.Where(point => Cost(point) <= WorthwhileGain * all.Min(Cost)).MinBy(point => point.Ranks);
    }

    private static string Words(Modelled point) =>
        point.Ranks == 1
            ? $"run 1 rank with --method {point.Curve.Method}"
            : $"run {point.Ranks} ranks with --method {point.Curve.Method} "
                + $"--partition {point.Runs.Node("partition")} --exchange {point.Runs.Node("exchange")}";

    private static IEnumerable<Curve> Variants(Modelled best) =>
        [
            .. from partition in Partitioners.All.Except(NotTried)
            where partition.Name() != $"{best.Runs.Node("partition")}"
            select best.Curve with
            {
                Partition = partition,
            },
            .. from exchange in Enum.GetValues<ExchangeKind>()
            where exchange != ExchangeKind.Auto && exchange.Name() != $"{best.Runs.Node("exchange")}"
            select best.Curve with
            {
                Exchange = exchange,
            },
        ];
}

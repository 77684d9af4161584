using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using PageRankMpi.Studies.Reports;

namespace PageRankMpi.Studies.Runs;

/// <summary>
/// The results of a trial's repeats. Those that other programs disturbed are set aside if enough others remain. A field
/// is named by its path, such as <c>seconds.solve</c>; one that is missing is NaN.
/// </summary>
internal sealed class Sample
{
    public const string Solve = "seconds.solve";

    /// <summary>A run is disturbed if a rank had no core for more than this share of the solve.</summary>
    public const double MostLostShare = 0.1;

    /// <summary>So short a loss is the kernel's own housekeeping.</summary>
    private const double NegligibleSeconds = 2e-4;
    private const int FewestQuietRuns = 3;

    private readonly IReadOnlyList<JsonObject> _runs;
    private readonly Func<JsonObject, double> _secondsOf;

    /// <param name="secondsOf">A run's time, if it is not that of its solve.</param>
    public Sample(IReadOnlyList<JsonObject> runs, Func<JsonObject, double>? secondsOf = null)
    {
        JsonObject[] quiet = [.. runs.Where(run => !IsDisturbed(run))];
        Made = runs.Count;
        Quiet = quiet.Length;
        Disturbed = Quiet < Math.Min(Made, FewestQuietRuns);
        _runs = Disturbed ? runs : quiet;
        _secondsOf = secondsOf ?? (run => Number(run, Solve));
    }

    public int Made { get; }

    public int Quiet { get; }

    /// <summary>
    /// Whether too few runs were quiet, so that the times tell of the other programs as much as of this.
    /// </summary>
    public bool Disturbed { get; }

    public bool Exists => Made > 0;

    public double[] Times => [.. _runs.Select(_secondsOf)];

    public double Seconds => Times.Median();

    /// <summary>Disturbed runs may agree well and all be wrong, so they get no interval.</summary>
    public Estimate Time => Disturbed ? new Estimate(Seconds) : Estimate.OfMedian(Times);

    /// <summary>The time for a figure: with its interval, or else with the range of the runs.</summary>
    public Estimate Drawn => Time.HasInterval ? Time : new Estimate(Seconds, Times.Minimum(), Times.Maximum());

    public bool Oversubscribed => _runs.Any(run => (bool?)run["oversubscribed"] == true);

    /// <summary>Whether the method that was asked for did not reach the tolerance by itself.</summary>
    public bool Faltered =>
        _runs.Any(run => (bool?)run["converged"] == false || run["notes"] is JsonArray { Count: > 0 });

    /// <summary>What a table must say of these runs.</summary>
    public string Remark
    {
        get
        {
            if (!Exists)
                return "no result";
            if (Faltered)
                return Node("notes") is JsonArray and [_, ..] notes ? string.Join("; ", notes) : "not converged";
            return Disturbed ? "disturbed" : "";
        }
    }

    /// <summary>The median.</summary>
    public double this[string field] => _runs.Select(run => Number(run, field)).Median();

    public static JsonNode? Find(JsonNode? node, string field) =>
        field.Split('.').Aggregate(node, (parent, name) => parent?[name]);

    public static double Number(JsonNode? node, string field) => (double?)Find(node, field) ?? double.NaN;

    /// <summary>A field of each rank of one run.</summary>
    public static double[] PerRank(JsonNode? run, string field) =>
        [.. (run?["per_rank"]?.AsArray() ?? []).Select(rank => Number(rank, field))];

    public IEnumerable<string> Texts(string field) => _runs.Select(run => $"{run[field]}");

    /// <summary>A field of the first run that has it.</summary>
    public JsonNode? Node(string field) => _runs.Select(run => run[field]).FirstOrDefault(node => node is not null);

    /// <summary>Each rank's median.</summary>
    public double[] PerRank(string field)
    {
        double[][] runs = [.. _runs.Select(run => PerRank(run, field))];
        return [.. runs.FirstOrDefault([]).Select((_, rank) => runs.Select(run => run[rank]).Median())];
    }

    public Point At(double x) => Drawn.At(x);

    private static bool IsDisturbed(JsonObject run)
    {
        double allowed = MostLostShare * Number(run, Solve) + NegligibleSeconds;
        return PerRank(run, "queued_seconds")
            .Zip(PerRank(run, "stolen_seconds"))
            .Any(lost => lost.First + lost.Second > allowed);
    }
}

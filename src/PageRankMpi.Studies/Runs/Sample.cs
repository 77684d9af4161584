using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using PageRankMpi.Studies.Reports;

namespace PageRankMpi.Studies.Runs;

/// <summary>
/// The results of a trial's repeats. A field is named by its path, such as <c>seconds.solve</c>; one that is missing is
/// NaN.
/// </summary>
internal sealed class Sample(IReadOnlyList<JsonObject> runs)
{
    public const string Solve = "seconds.solve";

    public bool Exists => runs.Count > 0;

    public double Seconds => this[Solve];

    public bool Oversubscribed => runs.Any(run => (bool?)run["oversubscribed"] == true);

    /// <summary>Whether the method that was asked for did not reach the tolerance by itself.</summary>
    public bool Faltered =>
        runs.Any(run => (bool?)run["converged"] == false || run["notes"] is JsonArray { Count: > 0 });

    /// <summary>What a table must say of these runs.</summary>
    public string Remark =>
        !Exists ? "no result"
        : !Faltered ? ""
        : runs[0]["notes"] is JsonArray and [_, ..] notes ? string.Join("; ", notes)
        : "not converged";

    /// <summary>The median.</summary>
    public double this[string field] => Values(field).Median();

    public static JsonNode? Find(JsonNode? node, string field) =>
        field.Split('.').Aggregate(node, (parent, name) => parent?[name]);

    public static double Number(JsonNode? node, string field) => (double?)Find(node, field) ?? double.NaN;

    public double[] Values(string field) => [.. runs.Select(run => Number(run, field))];

    public IEnumerable<string> Texts(string field) => runs.Select(run => $"{run[field]}");

    /// <summary>A field of the first run.</summary>
    public JsonNode? Node(string field) => Exists ? runs[0][field] : null;

    /// <summary>Each rank's median.</summary>
    public double[] PerRank(string field) =>
        [
            .. (Node("per_rank")?.AsArray() ?? []).Select(
                (_, rank) => runs.Select(run => Number(run["per_rank"]![rank], field)).Median()
            ),
        ];

    /// <summary>A function of the solve's seconds, at their median and over their range.</summary>
    public Point At(double x, Func<double, double> ofSeconds)
    {
        double fastest = ofSeconds(Values(Solve).Minimum());
        double slowest = ofSeconds(Values(Solve).Maximum());
        return new Point(x, ofSeconds(Seconds), Math.Min(fastest, slowest), Math.Max(fastest, slowest));
    }
}

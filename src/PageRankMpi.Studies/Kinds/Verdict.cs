using MathNet.Numerics.Statistics;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>A measured solve, and the time that the replay gives for the same job on the same hosts.</summary>
internal sealed record CheckedPoint(Curve Curve, int Ranks, Sample Runs, double ModelledSeconds)
{
    /// <summary>In percent of the measured time.</summary>
    public double Error => 100 * (ModelledSeconds / Runs.Seconds - 1);
}

/// <summary>
/// Whether the replay came near enough to what was measured for its figures to be stated as findings.
/// </summary>
internal sealed class Verdict(IReadOnlyList<CheckedPoint> points)
{
    public const double MostMedianError = 10;
    public const double MostError = 20;

    private const string Withheld = "so no modelled figure is among the findings";

    private readonly double[] _errors =
    [
        .. points.Where(point => !point.Runs.Disturbed).Select(point => Math.Abs(point.Error)),
    ];

    public bool Passed => IsSound && _errors.Median() <= MostMedianError && Worst <= MostError;

    public double Worst => _errors.Maximum();

    public string Text
    {
        get
        {
            if (points.Count == 0)
                return $"The model is unchecked, as no recorded run of several ranks had a core for each, {Withheld}.";
            if (!IsSound)
                return $"The model is unchecked, as other programs disturbed the runs, {Withheld}.";
            string errors =
                $"over {Table.Counted(_errors.Length, "measured solve")} of up to "
                + $"{points.Max(point => point.Ranks)} ranks on "
                + $"{Table.Counted(points.Max(point => point.Runs["hosts"]), "host")}, its time is off by "
                + $"{_errors.Median():F1}% at the median and {Worst:F1}% at worst";
            return Passed
                ? $"The model passed its check: {errors}."
                : $"The model failed its check, {Withheld}: {errors}, where {MostMedianError}% and {MostError}% pass.";
        }
    }

    /// <summary>A disturbed point counts neither way, so most must be quiet.</summary>
    private bool IsSound => 2 * _errors.Length > points.Count;
}

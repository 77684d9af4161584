namespace PageRankMpi.Ranking;

/// <summary>
/// The proven bound on ‖y − x*‖₁, where y is the computed Power step from some x ≥ 0 that sums to about 1.
/// <para>
/// G contracts L1 distances by α. If rounding leaves y within δ of G x, and r = ‖y − x‖₁, then
/// ‖x − x*‖ ≤ (r + δ)/(1 − α), and so ‖y − x*‖ ≤ δ + α‖x − x*‖ ≤ (α r + δ)/(1 − α).
/// </para>
/// <para>
/// No term of a step is negative, so δ is the unit roundoff times the most roundings on any path through it:
/// 35 in a row's or the dangling pages' sum, 2 for each compensated sum, one for each rank in a reduction, and
/// a dozen for the scaling, the jumps, the weights and α as typed. docs/accuracy.md has the count.
/// </para>
/// </summary>
/// <param name="extraRoundings">What a variant of the step adds to that count.</param>
internal readonly struct Certificate(double alpha, int ranks, int extraRoundings = 0)
{
    private const double UnitRoundoff = 1.0 / (1L << 53);

    /// <summary>Covers the rounding of r's own sum, and of this arithmetic.</summary>
    private const double Margin = 1 + 1e-9;

    /// <summary>δ.</summary>
    public double Rounding { get; } = (56 + 2 * ranks + extraRoundings) * UnitRoundoff;

    /// <summary>The bound for the result of a step, or null at α = 1, where there is none.</summary>
    public double? AfterStep(double residual) => Bound(alpha * residual);

    /// <summary>The bound for the vector that the step started from.</summary>
    public double? BeforeStep(double residual) => Bound(residual);

    /// <summary>
    /// The residual at which a tolerance is met. It is never less than what rounding lets a step reach.
    /// </summary>
    public double Target(double tolerance) =>
        Math.Max(
            UnitRoundoff,
            alpha == 1
                ? tolerance
                : ((1 - alpha) * tolerance / (Margin * Margin) - Rounding) / Math.Max(alpha, UnitRoundoff)
        );

    private double? Bound(double residual) =>
        alpha == 1 ? null : Math.Min(2, Margin * (residual + Rounding) / (1 - alpha));
}

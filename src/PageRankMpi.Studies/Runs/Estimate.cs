using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using PageRankMpi.Studies.Reports;

namespace PageRankMpi.Studies.Runs;

/// <summary>
/// A positive quantity with its 95% confidence interval. Without an interval its ends are NaN, and it is then neither
/// below nor above any other.
/// </summary>
internal readonly record struct Estimate(double Value, double Low = double.NaN, double High = double.NaN)
{
    private const double Tail = 0.025;

    /// <summary>
    /// With fewer values than this, even their whole range holds the median less than 95% of the time.
    /// </summary>
    private const int FewestForOrder = 6;

    public bool HasInterval => Low <= High;

    /// <summary>How far the interval reaches on its longer side, as a share of the value.</summary>
    public double Margin => Math.Max(High / Value, Value / Low) - 1;

    /// <summary>The quotient of independent estimates. The margins of their logarithms add in quadrature.</summary>
    public static Estimate operator /(Estimate top, Estimate bottom)
    {
        double value = top.Value / bottom.Value;
        double down = double.Hypot(Math.Log(top.Value / top.Low), Math.Log(bottom.High / bottom.Value));
        double up = double.Hypot(Math.Log(top.High / top.Value), Math.Log(bottom.Value / bottom.Low));
        return new Estimate(value, value / Math.Exp(down), value * Math.Exp(up));
    }

    public static Estimate operator *(double factor, Estimate estimate) =>
        new(factor * estimate.Value, factor * estimate.Low, factor * estimate.High);

    public static Estimate Exact(double value) => new(value, value, value);

    /// <summary>
    /// The median. Its interval is between two of the values, which holds for any distribution. For a few values it is
    /// Student's on their logarithms, widened by √(π/2) as a median is less certain than a mean.
    /// </summary>
    public static Estimate OfMedian(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        int count = sorted.Length;
        double median = sorted.Median();
        if (count < 2)
            return new Estimate(median);
        if (count < FewestForOrder)
        {
            double error = sorted.Select(value => Math.Log(value)).StandardDeviation() * Math.Sqrt(Math.PI / 2 / count);
            double factor = Math.Exp(StudentT.InvCDF(0, 1, count - 1, 1 - Tail) * error);
            return new Estimate(median, median / factor, median * factor);
        }

        int outside = 0;
        while (Binomial.CDF(0.5, count, outside + 1) <= Tail)
            outside++;
        return new Estimate(median, sorted[outside], sorted[^(outside + 1)]);
    }

    public bool IsBelow(Estimate other) => (this / other).High < 1;

    public Point At(double x) => new(x, Value, Low, High);

    /// <summary>Such as "1.20 s (1.10 to 1.35)".</summary>
    public string In(string unit) => $"{Table.Shown(Value)} {unit} ({Table.Shown(Low)} to {Table.Shown(High)})";
}

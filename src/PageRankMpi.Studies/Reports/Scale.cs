using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace PageRankMpi.Studies.Reports;

/// <summary>An axis. A linear one starts at 0 unless told otherwise.</summary>
/// <param name="Title">What it measures, with the unit.</param>
internal sealed record Scale(string Title)
{
    public bool Log { get; init; }

    /// <summary>Where the ticks go, if not at round numbers. Those that would crowd each other are left out.</summary>
    public IReadOnlyList<double>? Ticks { get; init; }

    /// <summary>Makes the axis a list of names, at 0, 1, 2 and so on. At the side they run downwards.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    public bool FromZero { get; init; } = true;

    /// <summary>Whether only whole numbers get ticks.</summary>
    public bool Whole { get; init; }

    public static Scale Ranks(IEnumerable<int> ranks) =>
        new("Ranks") { Log = true, Ticks = [.. ranks.Select(count => (double)count)] };

    /// <summary>A place for each rank of a job.</summary>
    public static Scale EachRank(int count) =>
        new("Rank") { Names = [.. Enumerable.Range(0, count).Select(rank => $"{rank}")] };

    /// <summary>A tick's label: 1500 is 1,500, two million is 2M, and a millionth is 1e-6.</summary>
    public static string Label(double value) =>
        Math.Abs(value) switch
        {
            0 => "0",
            < 1e-3 => value.ToString("0.##e+0", CultureInfo.InvariantCulture),
            >= 1e9 => $"{value / 1e9:0.###}G",
            >= 1e6 => $"{value / 1e6:0.###}M",
            _ => value.ToString("#,0.#####", CultureInfo.InvariantCulture),
        };

    /// <summary>The axis for values in a range.</summary>
    public Axis Build(AxisPosition position, double low, double high)
    {
        if (Ticks is [_, ..])
        {
            low = Math.Min(low, Ticks.Min());
            high = Math.Max(high, Ticks.Max());
        }
        bool upright = position == AxisPosition.Left;
        double tickGap = upright ? 42 : 70;
        Axis axis = Log ? Logarithmic(low, high) : Linear(low, high, tickGap);
        if (upright && Names is not null)
        {
            axis.StartPosition = 1;
            axis.EndPosition = 0;
        }

        axis.Position = position;
        axis.Title = Title;
        axis.AxisTitleDistance = 10;
        axis.MinorTickSize = 0;
        axis.MajorGridlineStyle = Names is null ? LineStyle.Solid : LineStyle.None;
        axis.MajorGridlineColor = OxyColor.FromRgb(232, 232, 232);
        axis.LabelFormatter = Names is null ? Label : place => Names.ElementAtOrDefault((int)Math.Round(place)) ?? "";
        return axis;
    }

    private LinearAxis Linear(double low, double high, double tickGap)
    {
        if (Names is not null)
        {
            return new LinearAxis
            {
                Minimum = -0.6,
                Maximum = Names.Count - 0.4,
                MajorStep = 1 + Names.Count / 17,
                MinorStep = 1,
            };
        }
        low = FromZero ? Math.Min(0, low) : low;
        double margin = high > low ? 0.04 * (high - low) : 1;
        return new LinearAxis
        {
            Minimum = low == 0 && !Whole ? 0 : low - margin,
            Maximum = high + margin,
            MinimumMajorStep = Whole ? 1 : 0,
            IntervalLength = tickGap,
        };
    }

    private TickedAxis Logarithmic(double low, double high)
    {
        double margin = Math.Pow(Math.Max(high / low, 2), 0.04);
        if (Ticks is null && high < 3 * low)
            margin = 1.7;
        low /= margin;
        high *= margin;
        double decades = Math.Log10(high / low);
        double[] steps = decades > 3 ? [1] : [1, 2, 5];
        IEnumerable<double> wanted = Ticks
            ?? Enumerable
                .Range(-30, 50)
                .Where(power => decades <= 8 || power % 2 == 0)
                .SelectMany(power => steps.Select(step => step * Math.Pow(10, power)));
        List<double> ticks = [];
        foreach (double tick in wanted.Where(tick => tick >= low && tick <= high).Order())
        {
            if (ticks.Count == 0 || Math.Log10(tick / ticks[^1]) > decades / 20)
                ticks.Add(tick);
        }

        return new TickedAxis(ticks) { Minimum = low, Maximum = high };
    }

    private sealed class TickedAxis(List<double> ticks) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            majorLabelValues = ticks;
            majorTickValues = ticks;
            minorTickValues = [];
        }
    }
}

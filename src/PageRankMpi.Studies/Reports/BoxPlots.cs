using MathNet.Numerics.Statistics;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace PageRankMpi.Studies.Reports;

/// <summary>
/// Panels side by side, with a row for each name. A box spans the quartiles of a row's values, with a line at their
/// median, and its whiskers reach the least and the greatest, which has a dot.
/// </summary>
internal sealed class BoxPlots(IReadOnlyList<(string Name, OxyColor Fill)> rows)
{
    private const int Width = 840;
    private const int RowHeight = 32;
    private const int AxisHeight = 70;
    private const double Gap = 0.05;
    private const double HalfBox = 0.28;

    private readonly List<(string Title, double[][] Values)> _panels = [];

    /// <param name="values">Those of each row.</param>
    public void Add(string title, IEnumerable<double[]> values) => _panels.Add((title, [.. values]));

    public Figure Draw(string name, string caption)
    {
        PlotModel plot = Figure.NewPlot();
        plot.PlotAreaBorderThickness = default;
        Axis names = new Scale("") { Names = [.. rows.Select(row => row.Name)] }.Build(AxisPosition.Left, 0, 0);

        names.TickStyle = TickStyle.None;
        plot.Axes.Add(names);

        double share = (1 + Gap) / _panels.Count;
        foreach ((int panel, (string title, double[][] values)) in _panels.Index())
        {
            Axis axis = new Scale(title).Build(AxisPosition.Bottom, 0, values.Max(row => row.Max()));
            axis.Key = title;
            axis.StartPosition = panel * share;
            axis.EndPosition = (panel + 1) * share - Gap;
            axis.AxislineStyle = LineStyle.Solid;
            axis.IntervalLength = 55;
            plot.Axes.Add(axis);
            foreach ((int row, double[] own) in values.Index())
                AddBox(plot, title, row, own);
        }

        return new Figure(name, caption, plot, Width, AxisHeight + RowHeight * rows.Count);
    }

    private void AddBox(PlotModel plot, string axis, int row, double[] values)
    {
        double[] five = values.FiveNumberSummary();
        AddLine(new DataPoint(five[0], row), new DataPoint(five[4], row));
        RectangleBarSeries box = Figure.NewBars(null, rows[row].Fill);
        box.XAxisKey = axis;
        box.Items.Add(new RectangleBarItem(five[1], row - HalfBox, five[3], row + HalfBox));
        plot.Series.Add(box);
        AddLine(new DataPoint(five[2], row - HalfBox), new DataPoint(five[2], row + HalfBox)).StrokeThickness = 1.8;
        AddLine(new DataPoint(five[4], row)).MarkerType = MarkerType.Circle;

        LineSeries AddLine(params DataPoint[] points)
        {
            var line = new LineSeries
            {
                XAxisKey = axis,
                Color = OxyColors.Black,
                StrokeThickness = 1,
                MarkerFill = OxyColors.Black,
                MarkerSize = 3,
            };
            line.Points.AddRange(points);
            plot.Series.Add(line);
            return line;
        }
    }
}

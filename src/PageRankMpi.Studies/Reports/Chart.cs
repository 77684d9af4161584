using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace PageRankMpi.Studies.Reports;

/// <summary>A point, with the ends of its error bar if it has one.</summary>
internal readonly record struct Point(double X, double Y, double Low = double.NaN, double High = double.NaN);

/// <summary>Lines and bars. Points that are not finite, such as those of failed runs, are left out.</summary>
internal sealed class Chart(string name, string caption, Scale x, Scale y)
{
    private const int Width = 660;
    private const int PlotHeight = 370;
    private const int MostMarkers = 40;
    private const double BarWidth = 0.76;

    private static readonly Style Grey = new(OxyColor.Parse("#777777"), MarkerType.None);

    private readonly List<Series> _series = [];
    private readonly List<Point> _points = [];

    /// <summary>Lays the bars along the page, which leaves room for long names.</summary>
    public bool Sideways { get; init; }

    public void Measured(string? label, Style style, IEnumerable<Point> points) =>
        WithBars(label, style, points, LineStyle.Solid);

    /// <summary>Measured points that no line joins.</summary>
    public void Scattered(string label, Style style, IEnumerable<Point> points) =>
        WithBars(label, style, points, LineStyle.None);

    /// <summary>Dashes and small marks are kept for what was not measured.</summary>
    public void Modelled(string label, Style style, IEnumerable<Point> points)
    {
        LineSeries line = Line($"{label}, modelled", style, points);
        line.Dashes = [4, 3];
        line.StrokeThickness = 1.4;
        line.MarkerSize = 2.6;
    }

    /// <summary>A dotted line to compare with.</summary>
    public void Guide(string? label, IEnumerable<Point> points, Style? style = null)
    {
        LineSeries line = Line(label, style ?? Grey, points);
        line.Dashes = [1, 3];
        line.StrokeThickness = 1.4;
    }

    /// <summary>Bars at 0, 1, 2 and so on, each layer on top of those before it.</summary>
    public void Bars(params (string? Label, IEnumerable<double> Heights)[] layers)
    {
        Dictionary<int, double> tops = [];
        foreach ((string? label, IEnumerable<double> heights) in layers)
        {
            RectangleBarSeries bars = Figure.NewBars(label, Style.Fill(label));
            foreach ((int place, double height) in heights.Index().Where(bar => double.IsFinite(bar.Item)))
            {
                double bottom = tops.GetValueOrDefault(place);
                tops[place] = bottom + height;
                AddBar(bars, place - BarWidth / 2, BarWidth, bottom, tops[place]);
            }

            if (bars.Items.Count > 0)
                _series.Add(bars);
        }
    }

    /// <summary>Bars at 0, 1, 2 and so on, each group's beside those before it.</summary>
    public void BarsSideBySide(params (string Label, OxyColor Fill, IEnumerable<double> Heights)[] groups)
    {
        double width = BarWidth / groups.Length;
        foreach ((int group, (string label, OxyColor fill, IEnumerable<double> heights)) in groups.Index())
        {
            RectangleBarSeries bars = Figure.NewBars(label, fill);
            foreach ((int place, double height) in heights.Index().Where(bar => double.IsFinite(bar.Item)))
                AddBar(bars, place - BarWidth / 2 + group * width, width, 0, height);
            _series.Add(bars);
        }
    }

    /// <summary>Null if there is nothing to show.</summary>
    public Figure? Finish()
    {
        if (_points.Count == 0)
            return null;
        PlotModel plot = Figure.NewPlot();
        AxisPosition across = Sideways ? AxisPosition.Left : AxisPosition.Bottom;
        AxisPosition up = Sideways ? AxisPosition.Bottom : AxisPosition.Left;
        plot.Axes.Add(x.Build(across, _points.Min(point => point.X), _points.Max(point => point.X)));
        plot.Axes.Add(y.Build(up, _points.Min(point => point.Y), _points.Max(point => point.Y)));
        _series.ForEach(plot.Series.Add);
        return new Figure(name, caption, plot, Width, PlotHeight + Figure.AddLegend(plot));
    }

    private static bool Fits(Scale scale, double value) => double.IsFinite(value) && (!scale.Log || value > 0);

    private bool Fits(Point point) => Fits(x, point.X) && Fits(y, point.Y);

    private void AddBar(RectangleBarSeries bars, double left, double width, double bottom, double top)
    {
        double right = left + width;
        if (top > bottom)
            bars.Items.Add(Sideways ? new(bottom, left, top, right) : new(left, bottom, right, top));
        _points.AddRange(new Point(left, 0), new Point(right, top));
    }

    private void WithBars(string? label, Style style, IEnumerable<Point> points, LineStyle joining)
    {
        Point[] shown = [.. points.Where(Fits)];
        foreach (Point point in shown.Where(point => point.High > point.Low))
        {
            Point[] ends = [new(point.X, point.Low), new(point.X, point.High)];
            Line(null, style with { Marker = MarkerType.None }, ends).StrokeThickness = 1;
        }

        Line(label, style, shown).LineStyle = joining;
    }

    private LineSeries Line(string? label, Style style, IEnumerable<Point> points)
    {
        Point[] shown = [.. points.Where(Fits)];
        var series = new LineSeries
        {
            Title = label,
            Color = style.Colour,
            StrokeThickness = 1.8,
            MarkerType = shown.Length > MostMarkers ? MarkerType.None : style.Marker,
            MarkerOutline = style.Outline,
            MarkerSize = 4,
            MarkerFill = style.Hollow ? OxyColors.White : style.Colour,
            MarkerStroke = style.Colour,
            MarkerStrokeThickness = 1.3,
        };
        series.Points.AddRange(shown.Select(point => new DataPoint(point.X, point.Y)));
        if (shown.Length > 0)
            _series.Add(series);
        _points.AddRange(shown);
        return series;
    }
}

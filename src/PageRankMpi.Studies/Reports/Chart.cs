using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace PageRankMpi.Studies.Reports;

/// <summary>A point, with the range of its repeats if it has any.</summary>
internal readonly record struct Point(double X, double Y, double Low = double.NaN, double High = double.NaN);

/// <summary>
/// Lines and bars in Okabe and Ito's colours, which stay apart under every kind of colour blindness. Each line has a
/// marker of its own too, for print in grey. Points that are not finite, such as those of failed runs, are left out.
/// </summary>
internal sealed class Chart(string name, string title, Scale x, Scale y)
{
    private const int Width = 660;
    private const int PlotHeight = 390;
    private const int LegendRow = 19;
    private const int MostMarkers = 40;

    private static readonly OxyColor[] Colours =
    [
        .. "#0072B2 #D55E00 #009E73 #CC79A7 #000000 #E69F00 #56B4E9 #777777".Split(' ').Select(OxyColor.Parse),
    ];
    private static readonly OxyColor[] Fills = [Colours[0], Colours[5], OxyColor.Parse("#BBBBBB")];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
        MarkerType.Star,
        MarkerType.Cross,
        MarkerType.Plus,
        MarkerType.Circle,
    ];

    private readonly List<Series> _series = [];
    private readonly List<Point> _points = [];

    public string? Subtitle { get; init; }

    public void Measured(string? label, int style, IEnumerable<Point> points)
    {
        Point[] shown = Line(label, style, points, LineStyle.Solid, Markers[style]);
        foreach (Point point in shown.Where(point => point.High > point.Low))
        {
            Line(
                null,
                style,
                [new(point.X, point.Low), new(point.X, point.High)],
                LineStyle.Solid,
                MarkerType.None,
                thickness: 1
            );
        }
    }

    /// <summary>Dashes are kept for what was not measured.</summary>
    public void Modelled(string label, int style, IEnumerable<Point> points) =>
        Line($"{label}, modelled", style, points, LineStyle.Dash, MarkerType.None);

    /// <summary>Hollow markers, with no line.</summary>
    public void Oversubscribed(string label, int style, IEnumerable<Point> points)
    {
        if (
            Line(
                $"{label}, oversubscribed",
                style,
                points,
                LineStyle.None,
                style < 4 ? Markers[style] : MarkerType.Circle
            ).Length > 0
        )
        {
            ((LineSeries)_series[^1]).MarkerFill = OxyColors.White;
        }
    }

    public void Guide(string label, IEnumerable<Point> points) =>
        Line(label, Colours.Length - 1, points, LineStyle.Dot, MarkerType.None, thickness: 1.2);

    /// <summary>Bars at 0, 1, 2 and so on, each layer on top of those before it.</summary>
    public void Bars(params (string? Label, IEnumerable<double> Heights)[] layers)
    {
        Dictionary<int, double> tops = [];
        foreach ((int layer, (string? label, IEnumerable<double> heights)) in layers.Index())
        {
            var bars = new RectangleBarSeries
            {
                Title = label,
                FillColor = Fills[layer],
                StrokeThickness = 0,
                LabelFormatString = null,
            };
            foreach ((int place, double height) in heights.Index().Where(bar => double.IsFinite(bar.Item)))
            {
                bars.Items.Add(
                    new RectangleBarItem(
                        place - 0.38,
                        tops.GetValueOrDefault(place),
                        place + 0.38,
                        tops[place] = tops.GetValueOrDefault(place) + height
                    )
                );
                _points.AddRange(new Point(place - 0.4, 0), new Point(place + 0.4, tops[place]));
            }

            _series.Add(bars);
        }
    }

    /// <summary>Null if there is nothing to show.</summary>
    public Figure? Finish()
    {
        if (_points.Count == 0)
            return null;
        PlotModel plot = Figure.NewPlot(title, Subtitle);
        plot.Axes.Add(x.Build(AxisPosition.Bottom, _points.Min(point => point.X), _points.Max(point => point.X)));
        plot.Axes.Add(y.Build(AxisPosition.Left, _points.Min(point => point.Y), _points.Max(point => point.Y)));
        _series.ForEach(plot.Series.Add);
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendSymbolLength = 26,
                LegendItemSpacing = 14,
                LegendLineSpacing = 4,
                LegendFontSize = 11.5,
            }
        );
        int letters = _series.Sum(series => series.Title?.Length + 8 ?? 0);
        return new Figure(name, plot, Width, PlotHeight + LegendRow * (int)Math.Ceiling(letters / 75.0));
    }

    private static bool Fits(Scale scale, double value) => double.IsFinite(value) && (!scale.Log || value > 0);

    private Point[] Line(
        string? label,
        int style,
        IEnumerable<Point> points,
        LineStyle line,
        MarkerType marker,
        double thickness = 1.8
    )
    {
        Point[] shown = [.. points.Where(point => Fits(x, point.X) && Fits(y, point.Y))];
        if (shown.Length == 0)
            return shown;
        var series = new LineSeries
        {
            Title = label,
            Color = Colours[style],
            LineStyle = line,
            Dashes = line == LineStyle.Dot ? [1, 3.5] : null,
            StrokeThickness = thickness,
            MarkerType = shown.Length > MostMarkers && line != LineStyle.None ? MarkerType.None : marker,
            MarkerSize = 3.5,
            MarkerFill = Colours[style],
            MarkerStroke = Colours[style],
            MarkerStrokeThickness = 1.3,
        };
        series.Points.AddRange(shown.Select(point => new DataPoint(point.X, point.Y)));
        _series.Add(series);
        _points.AddRange(shown);
        return shown;
    }
}

using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using SkiaSharp;

namespace PageRankMpi.Studies.Reports;

/// <summary>
/// A square matrix as a picture, row 0 at the top. Colour follows the logarithm of a cell, and an empty one is white.
/// </summary>
/// <param name="Cells">Row after row.</param>
/// <param name="Extent">The rows, and the columns, that the cells cover together.</param>
internal sealed record HeatMap(double[] Cells, double Extent, string Across, string Down, string Unit)
{
    private const int Width = 430;
    private const int Height = 330;
    private const int LeastPixels = 400;
    private static readonly OxyPalette Palette = new(OxyPalettes.Viridis(64).Colors.Reverse().Skip(6));

    /// <summary>Rows before which a line is drawn.</summary>
    public IReadOnlyList<double> Cuts { get; init; } = [];

    /// <summary>The value of the darkest colour, where several maps share a scale.</summary>
    public double? Most { get; init; }

    /// <summary>Where the first cell starts: −0.5 puts a tick in the middle of each.</summary>
    public double Origin { get; init; }

    public Figure Draw(string name, string caption)
    {
        double decades = Math.Max(1, Math.Ceiling(Math.Log10(Most ?? Cells.Max())));
        PlotModel plot = Figure.NewPlot();
        plot.Padding = new OxyThickness(8);
        plot.Axes.Add(Side(AxisPosition.Bottom, Across, 0));
        plot.Axes.Add(Side(AxisPosition.Left, Down, 1));
        plot.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Title = Unit,
                Palette = Palette,
                Minimum = 0,
                Maximum = decades,
                MajorStep = 1,
                MinorStep = 1,
                AxisDistance = 8,
                AxisTitleDistance = 8,
                LabelFormatter = power => Scale.Label(Math.Pow(10, power)),
            }
        );
        PlotLength corner = new(0, PlotLengthUnit.RelativeToPlotArea);
        PlotLength whole = new(1, PlotLengthUnit.RelativeToPlotArea);
        plot.Annotations.Add(
            new ImageAnnotation
            {
                ImageSource = Image(decades),
                X = corner,
                Y = corner,
                Width = whole,
                Height = whole,
                HorizontalAlignment = HorizontalAlignment.Left,
                VerticalAlignment = VerticalAlignment.Top,
                Interpolate = true,
                Layer = AnnotationLayer.BelowAxes,
            }
        );
        foreach (double cut in Cuts)
        {
            plot.Annotations.Add(
                new LineAnnotation
                {
                    Type = LineAnnotationType.Horizontal,
                    Y = cut,
                    Color = OxyColors.Black,
                    LineStyle = LineStyle.Solid,
                    StrokeThickness = 0.6,
                }
            );
        }
        return new Figure(name, caption, plot, Width, Height);
    }

    private static SKColor ColourOf(double cell, double decades)
    {
        if (cell <= 0)
            return SKColors.White;
        int shades = Palette.Colors.Count;
        int shade = (int)Math.Clamp(Math.Log10(cell) / decades * shades, 0, shades - 1);
        return new SKColor(Palette.Colors[shade].ToUint());
    }

    private LinearAxis Side(AxisPosition position, string title, double start) =>
        new()
        {
            Position = position,
            Title = title,
            Minimum = Origin,
            Maximum = Origin + Extent,
            StartPosition = start,
            EndPosition = 1 - start,
            MinimumMajorStep = 1,
            MinorTickSize = 0,
            AxisTitleDistance = 8,
            IntervalLength = 70,
            LabelFormatter = value => value is >= 1e4 and < 1e6 ? $"{value / 1e3:0.#}k" : Scale.Label(value),
        };

    /// <summary>Each cell is several pixels wide, so that it stays sharp in viewers that smooth an image.</summary>
    private OxyImage Image(double decades)
    {
        int side = (int)Math.Round(Math.Sqrt(Cells.Length));
        int zoom = (LeastPixels + side - 1) / side;
        int width = side * zoom;
        SKColor[] colours = Array.ConvertAll(Cells, cell => ColourOf(cell, decades));
        using var bitmap = new SKBitmap(width, width, isOpaque: true);
        bitmap.Pixels =
        [
            .. Enumerable
                .Range(0, width * width)
                .Select(pixel => colours[pixel / width / zoom * side + pixel % width / zoom]),
        ];
        using SKData png = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        return new OxyImage(png.ToArray());
    }
}

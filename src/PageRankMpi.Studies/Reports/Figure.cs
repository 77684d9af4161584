using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Legends;
using OxyPlot.Series;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace PageRankMpi.Studies.Reports;

/// <summary>A plot that can be drawn as SVG, PNG and PDF. Its caption stays outside the picture.</summary>
/// <param name="Name">Its file name, without the extension.</param>
internal sealed partial record Figure(string Name, string Caption, PlotModel Plot, int Width, int Height)
{
    private const int PixelsPerPoint = 2;
    private const int LegendRow = 19;
    private const double LettersInLegendRow = 75;
    private static readonly string[] Fonts = ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"];

    /// <summary>Without a font the PNG and PDF files have no text. SVG leaves text to whatever shows it.</summary>
    public static bool HasFont => SKFontManager.Default.FontFamilyCount > 0;

    public static PlotModel NewPlot() =>
        new()
        {
            DefaultFontSize = 12.5,
            Background = OxyColors.White,
            Padding = new OxyThickness(8, 12, 22, 8),
        };

    /// <summary>Bars with an outline, so that the lightest fill still shows.</summary>
    public static RectangleBarSeries NewBars(string? label, OxyColor fill) =>
        new()
        {
            Title = label,
            FillColor = fill,
            StrokeColor = OxyColor.Parse("#333333"),
            StrokeThickness = 0.6,
            LabelFormatString = null,
        };

    /// <summary>Puts a legend under a plot's series, and returns the height that it needs.</summary>
    public static int AddLegend(PlotModel plot)
    {
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendSymbolLength = 30,
                LegendItemSpacing = 14,
                LegendLineSpacing = 4,
                LegendFontSize = 11.5,
            }
        );
        int letters = plot.Series.Sum(series => series.Title?.Length + 8 ?? 0);
        return LegendRow * (int)Math.Ceiling(letters / LettersInLegendRow);
    }

    /// <summary>The figure as one element. Its ids are its own, so that many can stand in one page.</summary>
    public string Svg()
    {
        Plot.DefaultFont = string.Join(", ", [.. Fonts, "sans-serif"]);
        var exporter = new OxyPlot.SvgExporter
        {
            Width = Width,
            Height = Height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
            TextMeasurer = new WideMeasurer(),
        };
        using var text = new MemoryStream();
        exporter.Export(Plot, text);
        string svg = Encoding.UTF8.GetString(text.ToArray());
        return ClipIds()
            .Replace(svg[svg.IndexOf("<svg", StringComparison.Ordinal)..], $"$1{Name}-")
            .Insert("<svg".Length, $" viewBox=\"0 0 {Width} {Height}\"");
    }

    public void WritePng(Stream stream)
    {
        using var bitmap = new SKBitmap(PixelsPerPoint * Width, PixelsPerPoint * Height);
        using var canvas = new SKCanvas(bitmap);
        Render(canvas, RenderTarget.PixelGraphic, PixelsPerPoint);
        bitmap.Encode(stream, SKEncodedImageFormat.Png, 100);
    }

    public void WritePdf(Stream stream)
    {
        using var bytes = new SKDynamicMemoryWStream();
        using (var document = SKDocument.CreatePdf(bytes))
        {
            Render(document.BeginPage(Width, Height), RenderTarget.VectorGraphic, scale: 1);
            document.EndPage();
            document.Close();
        }

        using SKData pdf = bytes.DetachAsData();
        stream.Write(pdf.AsSpan());
    }

    private void Render(SKCanvas canvas, RenderTarget target, float scale)
    {
        string[] installed = [.. SKFontManager.Default.FontFamilies];
        Plot.DefaultFont = Fonts.Intersect(installed).Concat(installed).FirstOrDefault(Fonts[0]);
        using var context = new SkiaRenderContext
        {
            SkCanvas = canvas,
            RenderTarget = target,
            DpiScale = scale,
            UseTextShaping = false,
        };
        canvas.Clear(SKColors.White);
        ((IPlotModel)Plot).Update(updateData: true);
        ((IPlotModel)Plot).Render(context, new OxyRect(0, 0, Width, Height));
    }

    [GeneratedRegex("""(id="|url\(#)(?=clipPath)""")]
    private static partial Regex ClipIds();

    /// <summary>
    /// Lays text out by Helvetica's widths, with room for DejaVu Sans, which many a Linux shows in its place.
    /// </summary>
#pragma warning disable CS0618 // Only its table of widths is used, as the SVG exporter does by default.
    private sealed class WideMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
#pragma warning restore CS0618
    {
        private const double PixelsPerPdfPoint = 96.0 / 72;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
        {
            OxySize size = base.MeasureText(text, "Arial", fontSize, fontWeight);
            return new OxySize(PixelsPerPdfPoint * 1.15 * size.Width, PixelsPerPdfPoint * 1.1 * size.Height);
        }
    }
}

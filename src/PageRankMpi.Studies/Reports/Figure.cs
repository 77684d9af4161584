using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace PageRankMpi.Studies.Reports;

/// <summary>A plot that can be drawn as SVG and as PNG.</summary>
/// <param name="Name">Its file name, without the extension.</param>
internal sealed partial record Figure(string Name, PlotModel Plot, int Width, int Height)
{
    private const int PixelsPerPoint = 2;
    private static readonly string[] Fonts = ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"];

    /// <summary>Without a font the PNG files have no text. SVG leaves text to whatever shows it.</summary>
    public static bool HasFont => SKFontManager.Default.FontFamilyCount > 0;

    public static PlotModel NewPlot(string title, string? subtitle = null) =>
        new()
        {
            Title = title,
            Subtitle = subtitle,
            TitleFontSize = 15,
            SubtitleFontSize = 11.5,
            DefaultFontSize = 12.5,
            Background = OxyColors.White,
            Padding = new OxyThickness(8, 8, 22, 8),
        };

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
        Plot.DefaultFont = Fonts
            .Intersect(SKFontManager.Default.FontFamilies)
            .Concat(SKFontManager.Default.FontFamilies)
            .FirstOrDefault()
            ?? Fonts[0];
        using var bitmap = new SKBitmap(PixelsPerPoint * Width, PixelsPerPoint * Height);
        using var canvas = new SKCanvas(bitmap);
        using var context = new SkiaRenderContext
        {
            SkCanvas = canvas,
            RenderTarget = RenderTarget.PixelGraphic,
            DpiScale = PixelsPerPoint,
            UseTextShaping = false,
        };
        canvas.Clear(SKColors.White);
        ((IPlotModel)Plot).Update(updateData: true);
        ((IPlotModel)Plot).Render(context, new OxyRect(0, 0, Width, Height));
        bitmap.Encode(stream, SKEncodedImageFormat.Png, 100);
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

using OxyPlot;

namespace PageRankMpi.Studies.Reports;

/// <summary>
/// The colour and mark of a thing, which are the same in every figure. Hues, from Okabe and Ito and from Tol, belong to
/// methods, and each has a mark of its own for print in grey. Shades that differ in lightness belong to all else.
/// </summary>
internal sealed record Style(OxyColor Colour, MarkerType Marker)
{
    private static readonly Dictionary<string, Style> Methods = new()
    {
        ["auto"] = Shaped("#000000", MarkerType.Circle),
        ["power"] = Shaped("#0072B2", MarkerType.Square),
        ["arnoldi"] = Shaped("#D55E00", MarkerType.Triangle),
        ["gauss-seidel"] = Shaped("#009E73", MarkerType.Diamond),
        ["reverse-gauss-seidel"] = Shaped("#009E73", MarkerType.Diamond) with { Hollow = true },
        ["jacobi"] = Shaped("#E69F00", MarkerType.Star),
        ["sor"] = Shaped("#CC79A7", MarkerType.Cross),
        ["block"] = Shaped("#56B4E9", MarkerType.Plus),
        ["inner-outer"] = Polygon("#882255", corners: 3, degrees: 90),
        ["idr"] = Polygon("#999933", corners: 3, degrees: 180),
        ["bicg"] = Polygon("#AA4499", corners: 3, degrees: 0),
        ["bicgstab"] = Polygon("#44AA99", corners: 5, degrees: 270),
        ["gmres"] = Polygon("#332288", corners: 6, degrees: 0),
    };

    /// <summary>For lines that are not methods.</summary>
    public static IReadOnlyList<Style> Neutral { get; } =
    [
        Polygon("#3B4252", corners: 8, degrees: 22.5),
        Polygon("#6B7280", corners: 5, degrees: 90) with
        {
            Hollow = true,
        },
        Polygon("#9CA3AF", corners: 6, degrees: 30),
    ];

    public static OxyColor Naive { get; } = OxyColor.Parse("#D9D9D9");

    public static OxyColor Balanced { get; } = OxyColor.Parse("#6B7280");

    /// <summary>Marks a variant of a method: reversed, preconditioned, or on equal rows.</summary>
    public bool Hollow { get; init; }

    public ScreenPoint[]? Outline { get; private init; }

    /// <param name="method">The words after <c>--method</c>.</param>
    public static Style Of(string method)
    {
        Style style = Methods.GetValueOrDefault(method.Split(' ')[0], Neutral[0]);
        return method.Contains(' ') ? style with { Hollow = true } : style;
    }

    /// <summary>The fill of a kind of time. Work is dark and waiting is light.</summary>
    public static OxyColor Fill(string? time) =>
        OxyColor.Parse(
            time switch
            {
                "compute" => "#00224E",
                "extra iterations" => "#4A6496",
                "extra work" => "#A3A9B5",
                "memory" => "#7D6F3C",
                "communication" or "exchange" or "exchange and wait" => "#D1BE63",
                "serial parts" => "#FFF176",
                "imbalance" or "wait" => "#F7F7F2",
                _ => "#6B7280",
            }
        );

    private static Style Shaped(string colour, MarkerType marker) => new(OxyColor.Parse(colour), marker);

    private static Style Polygon(string colour, int corners, double degrees)
    {
        IEnumerable<double> angles = Enumerable
            .Range(0, corners)
            .Select(corner => double.DegreesToRadians(degrees + 360.0 * corner / corners));
        return Shaped(colour, MarkerType.Custom) with
        {
            Outline = [.. angles.Select(angle => new ScreenPoint(1.2 * Math.Cos(angle), 1.2 * Math.Sin(angle)))],
        };
    }
}
